import { existsSync } from 'node:fs';
import { chromium } from 'playwright-core';

const executablePath = process.env.MATCHTREE_BROWSER || '/usr/bin/chromium';

/** For `describe.skipIf(!hasBrowser)`. */
export const hasBrowser = existsSync(executablePath);

if (!hasBrowser) {
  const problem =
    `There is no browser at ${executablePath}. ` +
    'Install the package "chromium", or set MATCHTREE_BROWSER to the path of Chromium or Chrome.';
  if (process.env.CI === 'true') {
    throw new Error(`${problem} Under CI=true, the tests that need it may not be skipped.`);
  }
  // Not through the console, whose output the test runner may hide for a file with only skipped tests.
  process.stderr.write(`${problem} The tests that need it are skipped.\n`);
}

export function startBrowser() {
  return chromium.launch({ executablePath });
}
