import { fork } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { fileURLToPath } from 'node:url';
import { badInput, MatchtreeError } from '../../../core/runtime/errors.js';
import { builtProgram } from '../concurrency/built-program.js';
import { withoutFlags } from './api-words.js';
import type { ReaderAnswer, ReaderRequest } from './reader-messages.js';

const MEGABYTE = 1_000_000;

/** Twice what the table readers may hold at once, and room for the program. */
export const MOST_READER_BYTES = 1500 * MEGABYTE;

const PROGRAM = builtProgram('reader-process.js', import.meta.url);

export interface ReaderOptions {
  readonly seconds: number;
  readonly mostBytes: number;
  /** The descriptors of standard input and output. */
  readonly files?: readonly [number, number];
}

/** A workbook, the slowest format, is read several times as fast. */
export function secondsFor(bytes: number): number {
  return Math.round(30 + (5 * bytes) / MEGABYTE);
}

/** Works on a user's file in another process, where spinning or filling memory harms nobody else. */
export async function runReader<Request extends ReaderRequest>(
  request: Request,
  { seconds, mostBytes, files }: ReaderOptions,
): Promise<NonNullable<ReaderAnswer[Request['kind']]>> {
  const child = fork(fileURLToPath(PROGRAM), [String(process.pid), String(mostBytes)], {
    stdio: [...(files ?? (['ignore', 'ignore'] as const)), 'ignore', 'ipc'],
    // It needs none of the coordinator's secrets.
    env: { TMPDIR: tmpdir() },
    execArgv: [],
    timeout: seconds * 1000,
    killSignal: 'SIGKILL',
  });
  const answers: ReaderAnswer[] = [];
  child.on('message', (answer: ReaderAnswer) => answers.push(answer));
  // If it cannot be sent, the process has ended, and how it ended says more.
  child.send(request, () => undefined);
  await once(child, 'close');

  const [answer] = answers;
  const kind: Request['kind'] = request.kind;
  const result = answer?.[kind];
  if (result !== undefined) {
    return result;
  }
  if (answer?.error !== undefined) {
    throw new MatchtreeError(answer.error.code, withoutFlags(answer.error.message));
  }
  if (answer === undefined && child.signalCode === null) {
    throw new Error(`The process that reads files ended with status ${String(child.exitCode)}.`);
  }
  const limit = child.killed ? `${seconds} seconds` : `${mostBytes / MEGABYTE} MB of memory`;
  const cause = answer === undefined ? `reading it took more than ${limit}` : 'it cannot be read';
  throw badInput(`${request.name}: ${cause}. The file may be damaged: export it again, or save it as CSV.`);
}
