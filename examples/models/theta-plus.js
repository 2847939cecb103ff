// Schrijver's bound on the largest stable set of a graph, whose edges are (from[k], to[k]).
import { Model } from 'polycone';

export function thetaPlus(n, from, to) {
  const model = new Model('theta-plus');
  const X = model.semidefinite('X', n);
  model.constrain(X.trace().equals(1), 'trace');
  model.constrain(X.at(from, to).equals(0), 'edges');
  model.constrain(X.atLeast(0), 'signs');
  return model.maximize(X.sum());
}
