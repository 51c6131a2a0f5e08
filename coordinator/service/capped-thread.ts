import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';

/** A thread that has none of the coordinator's secrets, and fails with ERR_WORKER_OUT_OF_MEMORY past this heap. */
export function startCappedThread(program: URL, megabytes: number): Worker {
  // If Node was given this flag, V8 would apply it in place of every thread's own limit. The main heap keeps it.
  setFlagsFromString('--max-old-space-size=0');
  return new Worker(program, {
    resourceLimits: { maxOldGenerationSizeMb: megabytes },
    env: {},
    execArgv: [],
  });
}
