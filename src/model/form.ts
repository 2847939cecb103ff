// Sums that are not yet added up. A step costs the same however long the sum is, so a loop of them is linear.
import { Builder, type Table, tabulate } from './table.js';

export class Term {
  constructor(
    readonly column: number,
    readonly value: number,
  ) {}
}

class Combination {
  /** While it is being added up: how many of the combinations above it are still to come. */
  uses = 0;

  /** factor * left + right */
  constructor(
    readonly left: Form,
    readonly factor: number,
    readonly right?: Form,
  ) {}
}

export type Form = Term | Combination | Table;

export function scaledForm(form: Form, factor: number): Form {
  return form instanceof Term ? new Term(form.column, form.value * factor) : new Combination(form, factor);
}

/** The forms have the same size. */
export function addedForms(left: Form, right: Form): Form {
  return new Combination(left, 1, right);
}

function countUses(root: Form): void {
  const stack = [root];
  for (let form; (form = stack.pop());) {
    if (!(form instanceof Combination) || form.uses++ > 0) continue;
    stack.push(form.left);
    if (form.right) stack.push(form.right);
  }
}

/** The leaves from left to right. A shared part is entered once, with its whole weight, and nothing recurses. */
function forEachLeaf(root: Form, visit: (leaf: Term | Table, weight: number) => void): void {
  countUses(root);
  const gathered = new Map<Form, number>();
  const [stack, weights] = [[root], [1]];
  for (let form; (form = stack.pop());) {
    const weight = weights.pop()! + (gathered.size > 0 ? (gathered.get(form) ?? 0) : 0);
    if (!(form instanceof Combination)) visit(form, weight);
    else if (--form.uses > 0) gathered.set(form, weight);
    else {
      if (form.right) weights[stack.push(form.right) - 1] = weight;
      weights[stack.push(form.left) - 1] = weight * form.factor;
    }
  }
}

export function tableOf(form: Form, size: number): Table {
  if (form instanceof Term && form.value !== 0 && Number.isFinite(form.value))
    return { starts: [0, 1], columns: [form.column], values: [form.value] };
  if ('starts' in form) return form;
  if (size === 1) {
    const sum = new Builder();
    forEachLeaf(form, (leaf, weight) =>
      leaf instanceof Term ? sum.add(leaf.column, weight * leaf.value) : sum.addEntry(leaf, 0, weight),
    );
    return sum.end().table;
  }
  const leaves: [Table, number][] = [];
  forEachLeaf(form, (leaf, weight) => leaves.push([leaf as Table, weight]));
  return tabulate(size, (entry, k) => leaves.forEach(([leaf, weight]) => entry.addEntry(leaf, k, weight)));
}
