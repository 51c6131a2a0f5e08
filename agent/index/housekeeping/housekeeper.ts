import { describeFault, type Pool, withConnection } from '../../../core/runtime/postgres.js';
import type { LiveIndex } from '../live/live-index.js';
import { pause } from '../pause.js';
import { isBusy } from '../source/brief-locks.js';
import type { Leases } from './leases.js';
import { dropIfUnused, findUnused, type UnusedIndex } from './sweep.js';

const ROUND_MS = 250;

/** Each try at a busy table holds up its users for a moment, so the tries grow rarer. */
const SWEEP_MS = { usual: 5000, firstRetry: 500, longest: 60_000 };

/** A caller may have been handed an index just before it was replaced, and not have opened it yet. */
const GRACE_MS = 500;

export interface HousekeeperOptions {
  readonly pool: Pool;
  readonly leases: Leases;
  /** True for an index that this replica may yet take up. */
  readonly spares: (index: UnusedIndex) => boolean;
  readonly log: (message: string) => void;
}

/** Renews this replica's leases, gives up those of replaced indexes, and drops what no replica uses. */
export class Housekeeper {
  private readonly retirements = new Set<Promise<void>>();
  private readonly stopping = new AbortController();
  private readonly working: Promise<void>;
  private sweepAt = 0;
  private retryMs = SWEEP_MS.firstRetry;
  private reportedFault: string | undefined;

  constructor(private readonly options: HousekeeperOptions) {
    this.working = this.work();
  }

  /** Lets the index go once its last stream has closed. */
  retire(index: LiveIndex): void {
    const retirement = this.releaseWhenIdle(index).finally(() => this.retirements.delete(retirement));
    this.retirements.add(retirement);
  }

  sweepSoon(): void {
    this.sweepAt = 0;
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await Promise.all([this.working, ...this.retirements]);
    // If Postgres cannot be reached, the leases lapse by themselves.
    await this.options.leases.releaseAll().catch(() => undefined);
  }

  private async releaseWhenIdle(index: LiveIndex): Promise<void> {
    await index.stop();
    while ((await pause(GRACE_MS, this.stopping.signal)) && index.isInUse);
    this.options.leases.release(index.layout.id);
    this.sweepSoon();
  }

  private async work(): Promise<void> {
    while (await pause(ROUND_MS, this.stopping.signal)) {
      const isSweepDue = performance.now() >= this.sweepAt;
      if (isSweepDue) {
        this.sweepAt = performance.now() + SWEEP_MS.usual;
      }
      try {
        await this.options.leases.store();
        if (isSweepDue) {
          await this.sweep();
        }
      } catch {
        // Postgres is out of reach, which each index reports for itself.
      }
    }
  }

  private async sweep(): Promise<void> {
    const { pool, spares } = this.options;
    const unused = (await withConnection(pool, findUnused)).filter((index) => !spares(index));
    const failures: unknown[] = [];
    for (const { id } of unused) {
      await withConnection(pool, (connection) => dropIfUnused(connection, id)).catch((error: unknown) =>
        failures.push(error),
      );
    }
    if (failures.length === 0) {
      this.retryMs = SWEEP_MS.firstRetry;
      return;
    }
    this.sweepAt = performance.now() + this.retryMs;
    this.retryMs = Math.min(2 * this.retryMs, SWEEP_MS.longest);
    const [fault] = failures.filter((error) => !isBusy(error)).map(describeFault);
    if (fault !== undefined && fault !== this.reportedFault) {
      this.options.log(`An index that is no longer used could not be dropped: ${fault}`);
    }
    this.reportedFault = fault;
  }
}
