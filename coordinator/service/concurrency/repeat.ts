import type { Log } from '../../../core/runtime/log.js';
import { describeFault } from '../../../core/runtime/postgres.js';

export interface Repeating {
  readonly everyMs: number;
  /** What the log calls a failure. */
  readonly event: string;
  readonly log: Log;
}

/** Runs it now and every so often, never twice at once. Gives the function that stops it. */
export function repeat(
  work: (stopping: AbortSignal) => Promise<void>,
  { everyMs, event, log }: Repeating,
): () => Promise<void> {
  const stopping = new AbortController();
  let pending: Promise<void> | undefined;
  const run = (): void => {
    pending ??= work(stopping.signal)
      .catch((error: unknown) => log.warn({ event }, describeFault(error)))
      .finally(() => (pending = undefined));
  };
  run();
  const timer = setInterval(run, everyMs);
  return async () => {
    clearInterval(timer);
    stopping.abort();
    await pending;
  };
}
