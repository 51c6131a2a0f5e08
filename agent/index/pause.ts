import { setTimeout as sleep } from 'node:timers/promises';

/** Waits, and then tells whether to carry on. It ends early, with false, once the signal is aborted. */
export function pause(milliseconds: number, signal: AbortSignal): Promise<boolean> {
  return sleep(milliseconds, true, { signal }).catch(() => false);
}
