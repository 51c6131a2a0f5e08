import { defineConfig } from 'vitest/config';

/** For `make faults` and `make soak`, which start their own servers and print as they go. */
export default defineConfig({
  test: {
    include: ['test/faults/campaign/*.run.ts'],
    disableConsoleIntercept: true,
    testTimeout: 0,
    hookTimeout: 120_000,
  },
});
