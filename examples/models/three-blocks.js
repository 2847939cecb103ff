// A semidefinite matrix, a nonnegative matrix and a nonnegative vector in one problem.
// The models of this folder are those of Sun, Toh, Yuan and Zhao, "SDPNAL+: A Matlab software for semidefinite
// programming with bound constraints".
import { Model } from 'polycone';

export function threeBlocks() {
  const model = new Model('three blocks');
  const X = model.semidefinite('X', 6, { lower: 0, upper: 10 });
  const Y = model.variable('Y', [5, 5], { lower: 0, upper: 8 });
  const z = model.nonnegative('z', 7);
  const shared = z.at(1).times(2).minus(X.at(0, 1));
  model.constrain(shared.plus(Y.at(2, 2).times(2)).equals(4));
  model.constrain(X.at(1, 2).times(2).plus(Y.at(3, 1)).minus(z.at(3)).equals(3));
  model.constrain(shared.minus(Y.at(2, 2).times(2)).between(2, 7));
  return model.minimize(X.trace().plus(Y.trace()).plus(z.sum()));
}
