import { setMaxListeners } from 'node:events';
import { describeFault } from '../../../core/runtime/postgres.js';
import { repeat, type Repeating } from './repeat.js';

export interface Lanes extends Repeating {
  /** What the log calls a lane's name. */
  readonly field: string;
  /** The names of those that have work. */
  readonly due: () => Promise<readonly string[]>;
}

/**
 * Every so often, starts the work of each lane that is due and not running already, so that a slow one holds up no
 * other. Gives the function that stops them all.
 */
export function repeatInLanes(
  work: (name: string, stopping: AbortSignal) => Promise<void>,
  { field, due, everyMs, event, log }: Lanes,
): () => Promise<void> {
  const running = new Map<string, Promise<void>>();
  const open = async (stopping: AbortSignal): Promise<void> => {
    // Every lane may listen.
    setMaxListeners(0, stopping);
    for (const name of await due()) {
      if (!running.has(name)) {
        const lane = work(name, stopping)
          .catch((error: unknown) => log.warn({ event, [field]: name }, describeFault(error)))
          .finally(() => running.delete(name));
        running.set(name, lane);
      }
    }
  };
  const stopOpening = repeat(open, { everyMs, event, log });
  return async () => {
    await stopOpening();
    await Promise.all(running.values());
  };
}
