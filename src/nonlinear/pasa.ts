// Algorithms 1 to 3 of Hager and Zhang, "A gradient-based implementation of the polyhedral active set
// algorithm". The share of the error that lies within the face, e / E, decides between the phases.
import type { Descent } from './descent.js';

const THETA_DECAY = 0.5;

export function runPasa(descent: Descent, firstTheta: number): void {
  const { line, projection, cg } = descent;
  let theta = firstTheta;
  const isFaceWorthIt = (): boolean => line.current.localShare >= theta;
  const staysOnFace = (): boolean => !descent.isOver && isFaceWorthIt();

  const phaseOne = (): void => {
    projection.restart();
    descent.projectGradient();
    while (!descent.isOver && !isFaceWorthIt()) {
      if (line.current.localShare > 0) theta *= THETA_DECAY;
      descent.projectGradient();
    }
  };

  const phaseTwo = (): void => {
    while (staysOnFace()) {
      while (descent.projectOnFace() && staysOnFace());
      cg.restart(projection.step);
      let outcome = 'moved';
      while (outcome === 'moved' && staysOnFace()) outcome = descent.descendOnFace();
      if (outcome !== 'boundary') return;
    }
  };

  while (!descent.isOver) {
    phaseOne();
    phaseTwo();
  }
}
