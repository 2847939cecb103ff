// Povh and Rendl's lower bound for the quadratic assignment problem with flows A and distances B. Y stands for
// x x', where x lists the permutation matrix by columns.
import { Model } from 'polycone';

export function assignmentRelaxation(A, B) {
  const n = A.length;
  const model = new Model('assignment relaxation');
  const Y = model.semidefinite('Y', n * n);
  const places = [...A.keys()];
  const [inBlock, acrossBlocks] = [(i) => places.map((k) => i * n + k), (i) => places.map((k) => k * n + i)];
  const block = (i, j) => Y.submatrix(inBlock(i), inBlock(j));

  model.constrain(Y.atLeast(0));
  for (let i = 0; i < n; i++) {
    for (let j = i; j < n; j++) {
      model.constrain(
        Y.at(acrossBlocks(i), acrossBlocks(j))
          .sum()
          .equals(Number(i === j)),
      );
      // The last two equations follow from the others.
      if (i === n - 1) break;
      model.constrain(
        block(i, j)
          .trace()
          .equals(Number(i === j)),
      );
      model.constrain(block(i, j).sum().equals(1));
    }
  }
  return model.minimize(
    model.sum(places.flatMap((i) => places.map((j) => block(i, j).inner(A).times(B[i][j])))),
  );
}
