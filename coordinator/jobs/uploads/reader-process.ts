// The entry point of the process that reads a user's file. It takes one request, answers it and ends.
import { Worker } from 'node:worker_threads';
import { MatchtreeError } from '../../../core/runtime/errors.js';
import type { ReaderAnswer, ReaderRequest } from './reader-messages.js';

/** On a thread of its own, since a parser that spins never yields. A heap limit would not count buffers. */
const WATCHDOG = `
  const { parent, mostBytes } = require('node:worker_threads').workerData;
  setInterval(() => {
    if (process.ppid !== parent || process.memoryUsage.rss() > mostBytes) {
      process.kill(process.pid, 'SIGKILL');
    }
  }, 100);`;

async function answer(request: ReaderRequest): Promise<ReaderAnswer> {
  try {
    return request.kind === 'parse'
      ? { parse: await (await import('./parse-file.js')).parseFile(request) }
      : { propose: await (await import('./infer-mapping.js')).inferMapping(request) };
  } catch (error) {
    // The words of an unforeseen error may quote anything, so they stay here.
    return error instanceof MatchtreeError ? { error: { code: error.code, message: error.message } } : {};
  }
}

const [parent, mostBytes] = process.argv.slice(2).map(Number);
new Worker(WATCHDOG, { eval: true, workerData: { parent, mostBytes } }).unref();
process.once('message', (request: ReaderRequest) => {
  void answer(request).then((answered) => process.send?.(answered, () => process.exit()));
});
