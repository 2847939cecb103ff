import { seeded } from '../../test/support/random.js';

/** A uniform graph with exactly this many edges. */
export function randomGraph(vertices, count) {
  const [random, edges] = [seeded(vertices + count), new Int32Array(2 * count)];
  let [left, at] = [(vertices * (vertices - 1)) / 2, 0];
  for (let j = 0; j < vertices; j++) {
    for (let i = 0; i < j; i++) if (random() * left-- < count - at / 2) [edges[at++], edges[at++]] = [i, j];
  }
  return { vertices, edges };
}
