import { readdirSync, readFileSync } from 'node:fs';
import { defineConfig } from 'vitest/config';
import { LONG_TESTS } from './test/long-tests.js';

const files = readdirSync('test', { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.test.ts'))
  .map((name) => `test/${name}`);

/** A module can be replaced only in a worker that has not loaded it. All other files share what is loaded. */
const mocking = files.filter((file) => readFileSync(file, 'utf8').includes('vi.mock('));

// Generous, so that a busy machine fails nothing: speed is the benchmark's business.
const patience = { testTimeout: 300_000, hookTimeout: 300_000 };

/** Every file is in exactly one project. */
const projects = [
  { name: 'quick', include: ['test/**/*.test.ts'], exclude: [...LONG_TESTS, ...mocking], isolate: false },
  { name: 'quick-isolated', include: mocking },
  { name: 'long', include: LONG_TESTS, exclude: mocking, isolate: false },
];

export default defineConfig({
  test: {
    globalSetup: ['test/support/global-setup.ts'],
    // Most tests wait on other processes, so every core can take a worker.
    maxWorkers: '100%',
    reporters: ['default', 'json'],
    outputFile: 'build/test-results.json',
    projects: projects.map((project) => ({ test: { ...project, ...patience } })),
  },
});
