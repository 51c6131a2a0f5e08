#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { Command, CommanderError } from 'commander';
import { type ErrorCode, MatchtreeError, messageOf, systemCodeOf } from '../core/runtime/errors.js';
import { keepHeapSmall } from '../core/runtime/heap.js';
import { addAgentCommands } from './commands/agent/index.js';
import { addBlockCommand } from './commands/block.js';
import { addCoordinatorCommands } from './commands/coordinator/index.js';
import { addDemoCommand } from './commands/demo.js';
import { addEnquireCommand } from './commands/enquire.js';
import { addEvaluateCommand } from './commands/evaluate.js';
import { addGenerateCommand } from './commands/generate.js';
import { addLinkCommand } from './commands/link.js';
import { addPredictCommand } from './commands/predict.js';
import { addTrainCommand } from './commands/train.js';
import { printNotes } from './print/lines.js';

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
  printNotes(`matchtree: ${messageOf(error)}`.split('\n'));
  return error instanceof MatchtreeError ? EXIT_STATUS[error.code] : EXIT_STATUS.failure;
}

keepHeapSmall();

// Exiting in order lets temporary files be removed. Child processes notice, and end by themselves.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
  process.once(signal, () => process.exit(128 + constants.signals[signal]));
}
process.stdout.on('error', (error) => process.exit(report(error)));

const program = new Command('matchtree')
  .description(
    'Record linkage between organisations: the answer of a full table transfer, for a few kilobytes.',
  )
  .version(version())
  .showHelpAfterError('Add --help for the usage.')
  .exitOverride();
addDemoCommand(program);
addLinkCommand(program);
addTrainCommand(program);
addPredictCommand(program);
addEvaluateCommand(program);
addBlockCommand(program);
addGenerateCommand(program);
addAgentCommands(program);
addCoordinatorCommands(program);
addEnquireCommand(program);

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = report(error);
}
