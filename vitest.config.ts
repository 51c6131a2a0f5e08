import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/global-setup.ts'],
    // Most tests wait on other processes, so every core can take a worker.
    maxWorkers: '100%',
    reporters: ['default', ['json', { outputFile: 'build/test-results.json' }]],
    // Generous, so that a busy machine fails nothing: speed is the benchmark's business.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
