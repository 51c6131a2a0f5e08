import { destination, type Logger, pino, stdTimeFunctions } from 'pino';
import { currentTraceId } from './telemetry/spans.js';

export type Log = Pick<Logger, 'info' | 'warn' | 'error'>;

/** JSON lines on standard error, each with the fields of `base`. */
export function createLog(base: object, level: 'info' | 'warn' | 'error' = 'info'): Log {
  return pino(
    {
      level,
      base: { ...base, pid: process.pid },
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      mixin: () => ({ traceId: currentTraceId() }),
    },
    // Unbuffered, so that the lines before a crash or a kill are there.
    destination({ dest: process.stderr.fd, sync: true }),
  );
}
