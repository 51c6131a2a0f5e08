import { constants } from 'node:os';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** Resolves on the first signal to stop, which elsewhere ends the process at once. Here the second does. */
export function takeOverSignals(): Promise<void> {
  let asked = false;
  return new Promise((resolve) => {
    for (const signal of STOP_SIGNALS) {
      const immediateExits = process.listeners(signal);
      process.on(signal, () => {
        if (asked) {
          process.exit(128 + constants.signals[signal]);
        }
        asked = true;
        resolve();
      });
      immediateExits.forEach((listener) => process.off(signal, listener));
    }
  });
}
