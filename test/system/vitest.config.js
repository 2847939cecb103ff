// The checks that need more than Node: Redis, Chromium. .ci/run installs those, and runs these.
export default {
  test: {
    include: ['test/system/*.check.js'],
    testTimeout: 120_000,
    hookTimeout: 60_000,
    fileParallelism: false,
  },
};
