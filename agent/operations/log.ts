import type { Log } from '../../core/runtime/log.js';
import type { StreamSummary } from '../server/stream-summary.js';

const PROGRESS_EVERY_MS = 10_000;

export function logStream(log: Log, stream: StreamSummary): void {
  // Named one by one, so that nothing reaches the log merely by being added to the summary.
  const { call, partner, dataset, reference, enquiries, bytes, outcome } = stream;
  const seconds = Number(stream.seconds.toFixed(4));
  log[outcome === 'answered' ? 'info' : 'warn'](
    { event: 'stream', call, partner, dataset, reference, enquiries, bytes, seconds, outcome },
    `${call} from ${partner ?? 'an unknown caller'}: ${outcome}.`,
  );
}

/** Makes a listener that shows a long build to be alive, without a line for each chunk of rows. */
export function logProgress(log: Log): (rows: number) => void {
  let loggedAt = performance.now();
  return (rows) => {
    if (performance.now() - loggedAt >= PROGRESS_EVERY_MS) {
      loggedAt = performance.now();
      log.info({ event: 'building', rows }, `Building an index: ${rows} rows so far.`);
    }
  };
}
