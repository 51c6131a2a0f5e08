import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const repositoryRoot = fileURLToPath(new URL('../..', import.meta.url));
const folder = resolve(repositoryRoot, process.env.MATCHTREE_DATA || '../shared/data');

/** For `describe.skipIf(!hasPublicData)`. The public data sets are not part of the repository. */
export const hasPublicData: boolean = existsSync(folder);

if (!hasPublicData) {
  const problem = `There is no public data in ${folder}. Set MATCHTREE_DATA to the folder that holds it.`;
  if (process.env.CI === 'true') {
    throw new Error(`${problem} Under CI=true, the tests that need it may not be skipped.`);
  }
  // Not through the console, whose output the test runner may hide for a file with only skipped tests.
  process.stderr.write(`${problem} The tests that need it are skipped.\n`);
}

export function publicData(...segments: string[]): string {
  return join(folder, ...segments);
}
