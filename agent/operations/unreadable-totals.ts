import type { Log } from '../../core/runtime/log.js';

const FLUSH_AFTER_MS = 60_000;

interface Total {
  readonly attribute: string;
  readonly problem: string;
  values: number;
}

/**
 * Sums reports of unreadable values, so that a bad column costs a line a minute rather than a line a row. It takes no
 * ids, because a table's key may itself be a value, such as a national id.
 */
export class UnreadableTotals {
  private readonly totals = new Map<string, Total>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly log: Log) {}

  add(attribute: string, problem: string): void {
    const key = `${attribute}\0${problem}`;
    const total = this.totals.get(key) ?? { attribute, problem, values: 0 };
    total.values++;
    this.totals.set(key, total);
    this.timer ??= setTimeout(() => this.flush(), FLUSH_AFTER_MS).unref();
  }

  flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    for (const total of this.totals.values()) {
      this.log.warn(
        { event: 'unreadable', ...total },
        `Attribute "${total.attribute}": a value that ${total.problem} is compared as missing (${total.values} in all).`,
      );
    }
    this.totals.clear();
  }
}
