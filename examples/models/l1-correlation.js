// The correlation matrix nearest to G in a weighted l1 norm, which a few wild entries do not pull about.
import { Model } from 'polycone';

export function l1Correlation(G, weights) {
  const model = new Model('l1 correlation');
  const X = model.semidefinite('X', G.length);
  model.constrain(X.diagonal().equals(1), 'unit diagonal');
  return model.minimize(X.minus(G).times(weights).l1Norm());
}
