/** Uniform numbers in (0, 1) from Marsaglia's xorshift generator. */
export function randomSource(seed: number): () => number {
  let state = Math.imul((seed % 2 ** 31) + 1, 0x9e3779b1) || 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}
