// Prints the totals of a test run from Vitest's JSON report.
import { existsSync, readFileSync } from 'node:fs';
import { argv, exit, stdout } from 'node:process';

const files = existsSync(argv[2]) ? JSON.parse(readFileSync(argv[2], 'utf8')).testResults : [];
const statuses = files.flatMap((file) => file.assertionResults.map((test) => test.status));
const count = (status) => statuses.filter((own) => own === status).length;

// A file that fails as it loads, or in a hook, has no failed test to show for it.
const brokenFiles = files.filter(
  (file) => file.status === 'failed' && file.assertionResults.every((test) => test.status !== 'failed'),
);
const passed = count('passed');
const failed = count('failed') + brokenFiles.length;
const skipped = statuses.length - passed - count('failed');

stdout.write(`${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ''}\n`);
exit(passed > 0 && failed === 0 ? 0 : 1);
