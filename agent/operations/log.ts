import { destination, type Logger, pino, stdTimeFunctions } from 'pino';
import { currentTraceId } from '../../core/runtime/telemetry/spans.js';
import type { StreamSummary } from '../server/stream-summary.js';
import type { OperationsSettings } from './settings.js';

export type Log = Pick<Logger, 'info' | 'warn' | 'error'>;

const PROGRESS_EVERY_MS = 10_000;

export function createLog(site: string, level: OperationsSettings['logLevel'] = 'info'): Log {
  return pino(
    {
      level,
      base: { site, pid: process.pid },
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      mixin: () => ({ traceId: currentTraceId() }),
    },
    // Unbuffered, so that the lines before a crash or a kill are there.
    destination({ dest: process.stderr.fd, sync: true }),
  );
}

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
