import { fork } from 'node:child_process';
import { tmpdir } from 'node:os';
import { fileURLToPath } from 'node:url';
import type { TrainingProgress } from '../../api/schemas/trainings.js';
import { builtProgram } from '../concurrency/built-program.js';
import type { Ending, Material, Start, TrainerMessage } from './trainer-messages.js';

export const MOST_MINUTES = 30;
export const MOST_MEGABYTES = 2000;

const PROGRAM = builtProgram('trainer-process.js', import.meta.url);

interface TrainerOptions {
  readonly signal: AbortSignal;
  readonly onProgress: (progress: TrainingProgress) => void;
}

/** Trains in another process, so that this one goes on answering. It throws if the process was stopped from outside. */
export async function runTrainer(
  input: AsyncIterable<Material | Start>,
  { signal, onProgress }: TrainerOptions,
): Promise<Ending> {
  const child = fork(fileURLToPath(PROGRAM), [String(process.pid), String(MOST_MEGABYTES * 1_000_000)], {
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    // It needs none of the coordinator's secrets.
    env: { TMPDIR: tmpdir() },
    // Above the watchdog's limit, which is then the only one.
    execArgv: [`--max-old-space-size=${2 * MOST_MEGABYTES}`],
    timeout: MOST_MINUTES * 60_000,
    killSignal: 'SIGKILL',
    signal,
  });
  const endings: Ending[] = [];
  child.on('message', (message: TrainerMessage) =>
    message.kind === 'progress' ? onProgress(message.progress) : endings.push(message),
  );
  // How the process ended says more than an error does.
  child.on('error', () => undefined);
  const closed = new Promise((resolve) => child.once('close', resolve));

  try {
    for await (const part of input) {
      await Promise.race([closed, new Promise((resolve) => child.send(part, resolve))]);
    }
    await closed;
  } catch (error) {
    child.kill('SIGKILL');
    throw error;
  }

  if (endings[0] !== undefined) {
    return endings[0];
  }
  signal.throwIfAborted();
  if (child.signalCode !== 'SIGKILL') {
    throw new Error(`The process that trains ended with ${child.signalCode ?? String(child.exitCode)}.`);
  }
  const limit = child.killed ? `${MOST_MINUTES} minutes` : `${MOST_MEGABYTES} MB of memory`;
  const remedy = 'Name one matcher, give fewer rows, or use "matchtree train" and add its model file.';
  return { kind: 'failed', error: `Training took more than ${limit}. ${remedy}` };
}
