// Figure 3.1 of Hager and Zhang, "A new active set algorithm for box constrained optimization", with its
// constants. With no bounds at all, only its second phase runs, which is CG_DESCENT.
import { hasSteepInside } from '../../lib/box.js';
import type { Descent } from './descent.js';
import type { Line } from './line.js';

const THETA_DECAY = 0.5;
/** Gradient projection steps with the same active set, after which the face is explored. */
const SETTLED_STEPS = 2;
/** If a face step meets no more new bounds than this, gradient projection may know better. */
const FEW_NEW_BOUNDS = 1;

/** Whether some variable has a large gradient, yet is far from its bounds. */
function hasUndecided({ current: { x, g, globalError }, region }: Line): boolean {
  return hasSteepInside(region, x, g, globalError ** 0.5, globalError ** 1.5);
}

export function runAsa(descent: Descent, firstTheta: number): void {
  const { line, projection, face } = descent;
  let theta = firstTheta;
  const isFaceWorthIt = (): boolean => line.current.localShare >= theta;

  const phaseOne = (): void => {
    projection.restart();
    for (let settled = 0; !descent.isOver;) {
      const before = line.current.activeCount;
      descent.projectGradient();
      settled = line.current.activeCount === before ? settled + 1 : 0;
      const isDecided = !hasUndecided(line);
      if (isFaceWorthIt() && (isDecided || settled >= SETTLED_STEPS)) return;
      if (isDecided && line.current.localShare > 0) theta *= THETA_DECAY;
    }
  };

  // The paper restarts at every new bound. On fine grids that is nearly every step, so the direction is kept.
  const phaseTwo = (): void => {
    face.restart(projection.step);
    while (!descent.isOver && isFaceWorthIt()) {
      const before = line.current.activeCount;
      const outcome = descent.descendOnFace();
      if (outcome === 'moved') continue;
      if (
        outcome !== 'boundary' ||
        (line.current.activeCount <= before + FEW_NEW_BOUNDS && hasUndecided(line))
      )
        return;
    }
  };

  while (!descent.isOver) {
    phaseOne();
    phaseTwo();
  }
}

export function runCgDescent(descent: Descent): void {
  descent.face.restart(NaN);
  while (!descent.isOver) descent.descendOnFace();
}
