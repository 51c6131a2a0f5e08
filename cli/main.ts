#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { CommanderError } from 'commander';
import { type ErrorCode, MatchtreeError, messageOf, systemCodeOf } from '../core/runtime/errors.js';
import { keepHeapSmall } from '../core/runtime/heap.js';
import { printNote } from './print/lines.js';
import { createProgram } from './program.js';

const BAD_USAGE = 2;

const EXIT_STATUS: Readonly<Record<ErrorCode, number>> = {
  failure: 1,
  refused: 1,
  denied: 1,
  limit: 1,
  unavailable: 1,
  'bad-input': BAD_USAGE,
  incomplete: 3,
};

function version(): string {
  const manifest: unknown = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
  return typeof manifest === 'object' && manifest !== null && 'version' in manifest
    ? String(manifest.version)
    : '';
}

/** Reports the error, and gives the exit status for it. */
function report(error: unknown): number {
  if (error instanceof CommanderError) {
    // Commander has printed its message already.
    return error.exitCode === 0 ? 0 : BAD_USAGE;
  }
  if (systemCodeOf(error) === 'EPIPE') {
    // The reader has had enough, as `head` does.
    return 0;
  }
  printNote(`matchtree: ${messageOf(error)}`);
  return error instanceof MatchtreeError ? EXIT_STATUS[error.code] : EXIT_STATUS.failure;
}

keepHeapSmall();

// Exiting in order lets temporary files be removed. Child processes notice, and end by themselves.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
  process.once(signal, () => process.exit(128 + constants.signals[signal]));
}
process.stdout.on('error', (error) => process.exit(report(error)));

try {
  const program = await createProgram(version(), process.argv[2]);
  await program.parseAsync();
} catch (error) {
  process.exitCode = report(error);
}
