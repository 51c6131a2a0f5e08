import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

/** Runs the built command. It fails, with what the command said, unless the status is 0. */
export function matchtree(...args: string[]) {
  return promisify(execFile)(process.execPath, ['dist/cli/main.js', ...args]);
}
