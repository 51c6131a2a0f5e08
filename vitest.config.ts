import { readdirSync, readFileSync } from 'node:fs';
import { defineConfig } from 'vitest/config';

const files = readdirSync('test', { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.test.ts'))
  .map((name) => `test/${name}`);

/** A module can be replaced only in a worker that has not loaded it. All other files share what is loaded. */
const mocking = files.filter((file) => readFileSync(file, 'utf8').includes('vi.mock('));

// Generous, so that a busy machine fails nothing: speed is the benchmark's business.
const patience = { testTimeout: 300_000, hookTimeout: 300_000 };

export default defineConfig({
  test: {
    globalSetup: ['test/support/global-setup.ts'],
    // Most tests wait on other processes, so every core can take a worker.
    maxWorkers: '100%',
    reporters: ['default', ['json', { outputFile: 'build/test-results.json' }]],
    projects: [
      {
        test: {
          name: 'shared',
          include: ['test/**/*.test.ts'],
          exclude: mocking,
          isolate: false,
          ...patience,
        },
      },
      { test: { name: 'isolated', include: mocking, ...patience } },
    ],
  },
});
