// Sums that are not yet added up. A step costs the same however long the sum is, so a loop of them is linear.
import { Builder, type Table, tabulate } from './table.js';

/** Each use of a run's start repeats its terms, so this bounds the waste when partial sums are kept. */
const MAX_RUN = 32;

export class Term {
  constructor(
    readonly column: number,
    readonly value: number,
  ) {}
}

/**
 * factor * left + right + the first `length` numbers of `run`, which are columns and values in turn. Successive
 * partial sums share one run, so that a loop leaves the garbage collector no object for each term.
 */
class Combination {
  /** While it is being added up: how many of the combinations above it are still to come. */
  uses = 0;

  constructor(
    readonly left: Form,
    readonly factor: number,
    readonly right?: Form,
    readonly run?: number[],
    readonly length = 0,
  ) {}
}

export type Form = Term | Combination | Table;

export function scaledForm(form: Form, factor: number): Form {
  return form instanceof Term ? new Term(form.column, form.value * factor) : new Combination(form, factor);
}

/** The forms have the same size. */
export function addedForms(left: Form, right: Form): Form {
  if (!(right instanceof Term)) return new Combination(left, 1, right);
  if (left instanceof Combination && left.run?.length === left.length && left.length < 2 * MAX_RUN)
    return new Combination(left.left, 1, undefined, left.run, left.run.push(right.column, right.value));
  return new Combination(left, 1, undefined, [right.column, right.value], 2);
}

function countUses(root: Form): void {
  const stack = [root];
  for (let form; (form = stack.pop());) {
    if (!(form instanceof Combination) || form.uses++ > 0) continue;
    stack.push(form.left);
    if (form.right) stack.push(form.right);
  }
}

/** Each part with its whole weight, from right to left. A shared one is entered once, and nothing recurses. */
function weighedParts(root: Form): [Form[], number[]] {
  countUses(root);
  const gathered = new Map<Form, number>();
  const [stack, weights] = [[root], [1]];
  const [parts, partWeights]: [Form[], number[]] = [[], []];
  for (let form; (form = stack.pop());) {
    const weight = weights.pop()! + (gathered.size > 0 ? (gathered.get(form) ?? 0) : 0);
    if (form instanceof Combination && --form.uses > 0) {
      gathered.set(form, weight);
      continue;
    }
    partWeights[parts.push(form) - 1] = weight;
    if (!(form instanceof Combination)) continue;
    weights[stack.push(form.left) - 1] = weight * form.factor;
    if (form.right) weights[stack.push(form.right) - 1] = weight;
  }
  return [parts, partWeights];
}

/** Adds what a part holds itself to the entry k. */
function addPart(entry: Builder, part: Form, k: number, weight: number): void {
  if (part instanceof Term) return entry.add(part.column, weight * part.value);
  if (!(part instanceof Combination)) return entry.addEntry(part, k, weight);
  for (let p = 0; p < part.length; p += 2) entry.add(part.run![p], weight * part.run![p + 1]);
}

export function tableOf(form: Form, size: number): Table {
  if (form instanceof Term && form.value !== 0 && Number.isFinite(form.value))
    return { starts: [0, 1], columns: [form.column], values: [form.value] };
  if ('starts' in form) return form;
  const [parts, weights] = weighedParts(form);
  return tabulate(size, (entry, k) => {
    for (let p = parts.length - 1; p >= 0; p--) addPart(entry, parts[p], k, weights[p]);
  });
}
