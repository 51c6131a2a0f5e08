import { defineConfig } from 'vitest/config';

// For "make fixtures". The maker runs under Vitest so that it can use what the tests use.
export default defineConfig({
  test: { include: ['test/compatibility/make-fixtures.ts'], testTimeout: 600_000 },
});
