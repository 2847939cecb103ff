// A user's second derivatives. The callbacks get copies, so they cannot disturb the solver's vectors.
import type { Csc } from '../../lib/csc.js';
import { invalidInput } from '../../lib/errors.js';
import { readSymmetricMatrix } from '../../lib/matrix-input.js';
import { NativeMatrix } from '../../lib/native-matrix.js';
import type { Scope } from '../../lib/scope.js';
import type { Vector } from '../../lib/vector.js';
import { takeReturned } from '../core/fields.js';
import type { SecondOrder } from './objective.js';
import type { Callbacks } from './user-objective.js';

export class UserHessian implements SecondOrder {
  readonly matrix?: () => Csc;
  private readonly x: Vector;
  /** x, v and out as the callbacks see them. */
  private readonly shown: Vector[];
  private readonly own: Scope;
  private known: NativeMatrix | undefined;

  constructor(
    scope: Scope,
    private readonly callbacks: Callbacks,
    n: number,
    private readonly evaluations: { hessian?: number },
  ) {
    this.own = scope.part();
    this.x = new Float64Array(n);
    this.shown = [0, 1, 2].map(() => new Float64Array(n));
    if (callbacks.hessian) this.matrix = () => this.evaluated().csc;
  }

  moveTo(x: Vector): void {
    this.x.set(x);
    this.known = undefined;
    this.own.dispose();
  }

  multiply(out: Vector, v: Vector): void {
    if (this.matrix) return this.evaluated().multiplyTransposed(out, v);
    const [, argument, answer] = this.shown;
    argument.set(v);
    takeReturned(
      answer,
      this.callbacks.hessianProduct?.(this.point(), argument, answer.fill(0)),
      'hessianProduct',
    );
    out.set(answer);
  }

  private evaluated(): NativeMatrix {
    if (this.known) return this.known;
    const H = readSymmetricMatrix(this.callbacks.hessian?.(this.point()), 'hessian(x)');
    if (H.rows !== this.x.length)
      throw invalidInput(`hessian(x) is ${H.rows} by ${H.cols}, but there are ${this.x.length} variables.`);
    return (this.known = new NativeMatrix(this.own, H));
  }

  private point(): Vector {
    this.evaluations.hessian = (this.evaluations.hessian ?? 0) + 1;
    this.shown[0].set(this.x);
    return this.shown[0];
  }
}
