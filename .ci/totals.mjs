// Prints the totals of some test runs from Vitest's JSON reports.
import { existsSync, readFileSync } from 'node:fs';
import { argv, exit, stdout } from 'node:process';

const reports = argv.slice(2);
const missing = reports.filter((path) => !existsSync(path));
const files = reports
  .filter((path) => existsSync(path))
  .flatMap((path) => JSON.parse(readFileSync(path, 'utf8')).testResults);
const statuses = files.flatMap((file) => file.assertionResults.map((test) => test.status));
const count = (status) => statuses.filter((own) => own === status).length;

// A file that fails as it loads, or in a hook, has no failed test to show for it.
const brokenFiles = files.filter(
  (file) => file.status === 'failed' && file.assertionResults.every((test) => test.status !== 'failed'),
);
const passed = count('passed');
// Nor has a run that ended without a report.
const failed = count('failed') + brokenFiles.length + missing.length;
const skipped = statuses.length - passed - count('failed');

stdout.write(`${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ''}\n`);
exit(passed > 0 && failed === 0 ? 0 : 1);
