// Algorithms 1 to 3 of Hager and Zhang, "A gradient-based implementation of the polyhedral active set
// algorithm", and Algorithm 2.3 of Hager and Tarzanagh, which has another second phase. The share of the error
// that lies within the face, e / E, decides between the phases.
import type { Descent } from './descent.js';

const THETA_DECAY = 0.5;
/** A ratio test adds one constraint. After this many in a row, projections are asked to add more at once. */
const BLOCKED_STEPS = 2;

class Phases {
  constructor(
    private readonly descent: Descent,
    private theta: number,
  ) {}

  gradientProjection(): void {
    const { descent } = this;
    descent.projection.restart();
    descent.projectGradient();
    while (!descent.isOver && !this.staysOnFace()) {
      if (descent.line.current.localShare > 0) this.theta *= THETA_DECAY;
      descent.projectGradient();
    }
  }

  conjugateGradients(): void {
    const { descent } = this;
    while (this.staysOnFace()) {
      this.gatherConstraints();
      descent.face.restart(descent.projection.step);
      let outcome = 'moved';
      while (outcome === 'moved' && this.staysOnFace()) outcome = descent.descendOnFace();
      if (outcome !== 'boundary') return;
    }
  }

  newtonSteps(): void {
    const { descent } = this;
    for (let blocked = 0; this.staysOnFace();) {
      const outcome = descent.descendOnFace();
      if (outcome !== 'moved' && outcome !== 'boundary') return;
      blocked = outcome === 'boundary' && descent.line.region.hasRows ? blocked + 1 : 0;
      if (blocked >= BLOCKED_STEPS && this.staysOnFace()) this.gatherConstraints();
    }
  }

  private gatherConstraints(): void {
    while (this.descent.projectOnFace() && this.staysOnFace());
  }

  private staysOnFace(): boolean {
    return !this.descent.isOver && this.descent.line.current.localShare >= this.theta;
  }
}

export function runPasa(descent: Descent, theta: number): void {
  const phases = new Phases(descent, theta);
  while (!descent.isOver) {
    phases.gradientProjection();
    phases.conjugateGradients();
  }
}

/** It starts on the face if that is worth it, since a first gradient step has no scale to go by. */
export function runNpasa(descent: Descent, theta: number): void {
  const phases = new Phases(descent, theta);
  phases.newtonSteps();
  while (!descent.isOver) {
    phases.gradientProjection();
    phases.newtonSteps();
  }
}
