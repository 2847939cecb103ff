// Rosenbrock's valley, with its minimum at (a, a^2). Each value can be made slow, or go wrong.
export default function valley({ a = 1, pauseMs = 0, fault } = {}) {
  const clock = new Int32Array(new SharedArrayBuffer(4));
  return {
    objectiveAndGradient([x, y], out) {
      if (fault === 'exit') process.exit(7);
      if (fault === 'throw') throw Object.assign(new RangeError('No data for today.'), { code: 'NO_DATA' });
      Atomics.wait(clock, 0, 0, fault === 'hang' ? Infinity : pauseMs);
      out.set([2 * (x - a) - 400 * x * (y - x * x), 200 * (y - x * x)]);
      return (x - a) ** 2 + 100 * (y - x * x) ** 2;
    },
  };
}
