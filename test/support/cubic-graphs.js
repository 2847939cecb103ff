/** The edges of a random cubic graph with a hidden Hamiltonian cycle: a ring with chords, in shuffled order. */
export function hamiltonianCubic(n, random) {
  const shuffled = () =>
    [...Array(n).keys()]
      .map((v) => [random(), v])
      .sort(([a], [b]) => a - b)
      .map(([, v]) => v);
  for (;;) {
    const [order, name] = [shuffled(), shuffled()];
    const chords = order.flatMap((v, k) => (k % 2 ? [[v, order[k - 1]]] : []));
    if (chords.some(([u, v]) => [1, n - 1].includes(Math.abs(u - v)))) continue;
    const edges = [...chords, ...order.map((v) => [v, (v + 1) % n])];
    return edges
      .map((edge) => edge.map((v) => name[v]).sort((u, v) => u - v))
      .sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  }
}
