import type { Margins } from '../../../lib/margins.js';
import { checkDeadline } from '../../../lib/runtime.js';
import { type Vector, divideEach } from '../../../lib/vector.js';
import { ConjugateGradient } from '../../iterative/conjugate-gradient.js';

const NO_LINKS = new Int32Array(0);

/**
 * The generalized Hessian of the dual, V = [Diag(S e), S; S', Diag(S'e)] for the support S of the last sweep,
 * solved by conjugate gradients with its diagonal as the preconditioner.
 */
export class SupportSystem {
  private readonly diagonal: Vector;
  private readonly cg: ConjugateGradient;
  private shift = 0;
  private links: Int32Array = NO_LINKS;

  constructor(private readonly margins: Margins) {
    this.diagonal = margins.vector();
    this.cg = new ConjugateGradient(this.diagonal.length);
  }

  /** Takes up the present support, with further entries as pairs of indices, and adds `shift` to the diagonal. */
  select(shift: number, links: Int32Array = NO_LINKS): void {
    const { diagonal } = this;
    [this.shift, this.links] = [shift, links];
    this.margins.countDegrees(diagonal);
    for (const node of links) diagonal[node]++;
    for (let k = 0; k < diagonal.length; k++) diagonal[k] = diagonal[k] + shift || 1;
  }

  solve(out: Vector, r: Vector, reduction: number): void {
    // A tree needs as many steps as it has nodes, and rounding adds some.
    this.cg.solve(out, r, this.multiply, this.precondition, reduction, 2 * out.length + 20);
  }

  /** Removes the multiple of (e, -e), which does not change X but would cost y its digits. */
  center(d: Vector): void {
    const { rows } = this.margins;
    let sum = 0;
    for (let k = 0; k < d.length; k++) sum += k < rows ? d[k] : -d[k];
    for (let k = 0; k < d.length; k++) d[k] -= (k < rows ? sum : -sum) / d.length;
  }

  private readonly multiply = (out: Vector, d: Vector): void => {
    const { links } = this;
    checkDeadline();
    this.margins.multiply(out, d, this.shift);
    for (let k = 0; k < links.length; k += 2) {
      const entry = d[links[k]] + d[links[k + 1]];
      out[links[k]] += entry;
      out[links[k + 1]] += entry;
    }
  };

  private readonly precondition = (out: Vector, r: Vector): void => void divideEach(out, r, this.diagonal);
}
