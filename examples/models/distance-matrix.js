// Centred points whose distances fit measured ones, through their Gram matrix Y. `spread` rewards unfolding them.
import { Model } from 'polycone';

export function distanceMatrix(n, from, to, distances, spread) {
  const model = new Model('distance matrix');
  const Y = model.semidefinite('Y', n);
  const squared = Y.at(from, from).plus(Y.at(to, to)).minus(Y.at(from, to).times(2));
  const misfit = squared.minus(distances.map((distance) => distance ** 2)).l1Norm();
  model.constrain(Y.sum().equals(0), 'centred');
  return model.minimize(misfit.minus(Y.trace().times(spread)));
}
