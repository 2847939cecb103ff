/** A seeded source of uniform numbers in [0, 1), with helpers. */
export function seeded(seed) {
  let state = seed | 0;
  const random = () => {
    state = (state + 0x9e3779b9) | 0;
    let z = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    z = Math.imul(z ^ (z >>> 13), 0xc2b2ae35);
    return ((z ^ (z >>> 16)) >>> 0) / 2 ** 32;
  };
  random.between = (low, high) => low + (high - low) * random();
  random.below = (limit) => Math.floor(limit * random());
  random.pick = (choices) => choices[random.below(choices.length)];
  random.normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  random.vector = (n, low = -1, high = 1) => new Float64Array(n).map(() => random.between(low, high));
  return random;
}
