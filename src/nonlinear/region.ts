// The feasible set as PASA sees it: projections, and the face of the constraints that are active.
import { zeros } from '../../lib/allocate.js';
import { type Box, directionInBox, freeGradient, maxStepInBox } from '../../lib/box.js';
import type { Csc } from '../../lib/csc.js';
import type { Vector } from '../../lib/vector.js';

export interface Iterate {
  readonly x: Vector;
  readonly g: Vector;
  /** g projected onto the face. */
  readonly faceGradient: Vector;
  value: number;
  /** The maximum norms of the face gradient and of P(x - g) - x: the papers' e and E. */
  localError: number;
  globalError: number;
  /** The ratio of their Euclidean norms, which the switching rules use. */
  localShare: number;
  activeCount: number;
}

export function createIterate(n: number): Iterate {
  // A user's callback sees g, so it is not pooled.
  const [x, g, faceGradient] = [zeros(n), new Float64Array(n), zeros(n)];
  return {
    x,
    g,
    faceGradient,
    value: NaN,
    localError: Infinity,
    globalError: Infinity,
    localShare: 0,
    activeCount: 0,
  };
}

/** How the last move was made: by a whole step of gradient projection, by part of one, or within the face. */
export type Move = 'projection' | 'partial-projection' | 'face';

export interface Region extends Box {
  /** False for a box, where a search can follow the projected path past the first bound. */
  readonly hasRows: boolean;
  /** The rows, scaled, and the side that each is held at. */
  readonly face?: { readonly A: Csc; readonly rows: Int8Array };
  /** Estimates for the last measured point, in the units of the rows as given. */
  rowDuals(): Vector;
  startFrom?(rowDuals: Vector): void;
  /**
   * d = P(x - step g) - x, projecting onto the whole region or onto the present face.
   * Returns whether a constraint cut the step short.
   */
  projectStep(d: Vector, at: Iterate, step: number, onFace: boolean): boolean;
  /** Takes in the new point after a move. Returns true if x has drifted and had to be put back. */
  settle(x: Vector, move: Move): boolean;
  /** Sets the face gradient, the errors and the count of active constraints. */
  measure(at: Iterate): void;
  /** Projects a direction onto the face. */
  restrict(d: Vector, x: Vector): void;
  /** How far x can go along a direction within the face. */
  maxStep(x: Vector, d: Vector): number;
}

export class BoxRegion implements Region {
  readonly hasRows = false;
  readonly lower: Vector;
  readonly upper: Vector;
  private readonly errors = zeros(4);

  constructor(box: Box) {
    this.lower = box.lower;
    this.upper = box.upper;
  }

  rowDuals(): Vector {
    return zeros(0);
  }

  projectStep(d: Vector, at: Iterate, step: number, onFace: boolean): boolean {
    return directionInBox(this, d, at.x, step, onFace ? at.faceGradient : at.g) > 0;
  }

  settle(): boolean {
    return false;
  }

  measure(at: Iterate): void {
    const { errors } = this;
    at.activeCount = freeGradient(this, at.faceGradient, at.x, at.g, errors);
    at.localError = errors[0];
    at.globalError = errors[1];
    at.localShare = Math.sqrt(errors[2] / errors[3]);
  }

  restrict(d: Vector, x: Vector): void {
    freeGradient(this, d, x, d, this.errors);
  }

  maxStep(x: Vector, d: Vector): number {
    return maxStepInBox(this, x, d);
  }
}
