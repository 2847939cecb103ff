import type { Line } from './line.js';

export type FaceStep = 'moved' | 'boundary' | 'failed' | 'endless';

/** A second phase: it descends within the present face. */
export interface FaceMethod {
  /** The name of its steps in a result. */
  readonly phase: string;
  /** A good trial step for gradient projection, or NaN. */
  readonly spectralStep: number;
  /** Called on a new face. `step` is a guess for the first step along the negative gradient. */
  restart(step: number): void;
  advance(): FaceStep;
  /** At a stationary point: the step that leaves it, if it is a saddle. */
  findEscape?(): (() => FaceStep) | undefined;
}

/** What a step along the line's direction has led to, once it is accepted. */
export function acceptOnFace(line: Line, step: number, maxStep: number): FaceStep {
  line.accept('face');
  return step >= maxStep || line.current.activeCount > line.other.activeCount ? 'boundary' : 'moved';
}
