export default {
  test: { include: ['test/**/*.test.js'], setupFiles: ['test/support/setup.js'], testTimeout: 120_000 },
};
