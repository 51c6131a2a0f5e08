import { setTimeout as sleep } from 'node:timers/promises';

/** What the service has begun and should finish before it stops: requests, and enquiries whose callers have left. */
export class Work {
  private readonly begun = new Set<Promise<unknown>>();

  /** Its failure is for its owner to report. */
  add(work: Promise<unknown>): void {
    const ended = work.catch(() => undefined).finally(() => this.begun.delete(ended));
    this.begun.add(ended);
  }

  /** Resolves when there is none left, or after `mostMs`. */
  async finish(mostMs: number): Promise<void> {
    const all = async (): Promise<void> => {
      while (this.begun.size > 0) {
        await Promise.all(this.begun);
      }
    };
    await Promise.race([all(), sleep(mostMs, undefined, { ref: false })]);
  }
}
