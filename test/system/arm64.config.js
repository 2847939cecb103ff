// Vitest itself runs natively, and forks the emulated Node for the tests. See .ci/arm64.sh.
import base from '../../vitest.config.js';

process.execPath = process.env.POLYCONE_TEST_NODE;

export default {
  test: {
    ...base.test,
    include: ['test/lib/*.test.js', 'test/system/arm64.emulated.js'],
    // It starts processes of its own, which would not be emulated.
    exclude: ['test/lib/stopping.test.js'],
    pool: 'forks',
    isolate: false,
    testTimeout: 300_000,
  },
};
