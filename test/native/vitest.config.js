// The tests that .ci/sanitizers.sh runs on its builds of the addon. Vitest itself is not instrumented: the
// sanitizer's library is loaded only into the processes that it forks.
import base from '../../vitest.config.js';

process.env.LD_PRELOAD = process.env.SANITIZER_LIBRARIES;

export default {
  test: {
    ...base.test,
    include: ['test/{lib,native}/*.{test,check}.js'],
    pool: 'forks',
    maxWorkers: 2,
    testTimeout: 300_000,
  },
};
