// The entry point of the process that reads a user's file. It takes one request, answers it and ends.
import { MatchtreeError } from '../../../core/runtime/errors.js';
import { startWatchdog } from '../concurrency/watchdog.js';
import type { ReaderAnswer, ReaderRequest } from './reader-messages.js';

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

startWatchdog();
process.once('message', (request: ReaderRequest) => {
  void answer(request).then((answered) => process.send?.(answered, () => process.exit()));
});
