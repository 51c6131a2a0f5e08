import { EventEmitter, once } from 'node:events';
import { MatchtreeError } from '../../core/runtime/errors.js';
import { createPool, type Pool } from '../../core/runtime/postgres.js';
import { Turns } from '../../core/runtime/turns.js';
import { migrate } from '../store/migrate.js';
import { Housekeeper } from './housekeeping/housekeeper.js';
import { Leases } from './housekeeping/leases.js';
import type { LiveIndex } from './live/live-index.js';
import type { IndexRequest } from './request.js';
import { type IndexStatus, Slot, type SlotContext } from './slot.js';
import type { OnUnreadable } from './tables/record-encoder.js';

export type { IndexRequest, IndexStatus };

const CONNECTION_WAIT_MS = 60_000;

/** Each catch-up or poll takes one while it runs. They are opened only as needed. */
const UPKEEP_CONNECTIONS = 8;

/** A Follow takes one for a moment, beside its stream's own. */
const LINK_CONNECTIONS = 2;

export interface IndexesOptions {
  readonly databaseUrl: string;
  /** Each open stream holds one connection, and further streams wait for theirs. */
  readonly streams: number;
  readonly statementTimeoutMs: number;
  /** Told when a fault begins and ends. No message holds an attribute's value. */
  readonly log: (message: string) => void;
  readonly onUnreadable: OnUnreadable;
  /** Told how many records are done while an index is being built. */
  readonly onProgress?: ((rows: number) => void) | undefined;
}

/** All the indexes of one replica: it builds those that are wanted, keeps them live, and drops the rest. */
export class Indexes {
  private readonly slots = new Map<string, Slot>();
  private readonly leaving = new Set<Promise<void>>();
  private readonly changes = new EventEmitter().setMaxListeners(0);
  private readonly stopping = new AbortController();
  private readonly context: SlotContext;
  /** Leases have a connection of their own, so that no long catch-up can make them lapse. */
  private readonly housekeepingPool: Pool;
  private readonly housekeeper: Housekeeper;
  private knowsWhatIsWanted = false;
  private stopped: Promise<void> | undefined;

  private constructor(options: IndexesOptions) {
    const { databaseUrl, log, onUnreadable, onProgress } = options;
    const pool = createPool(databaseUrl, { connections: 1, waitMs: CONNECTION_WAIT_MS });
    const leases = new Leases(pool);
    this.housekeepingPool = pool;
    this.housekeeper = new Housekeeper({
      pool,
      leases,
      log,
      spares: ({ dataset, rowFilter, isBuilt }) =>
        !this.knowsWhatIsWanted ||
        (isBuilt && this.slots.get(placeOf(dataset, rowFilter ?? undefined))?.isSettled === false),
    });
    this.context = {
      databaseUrl,
      log,
      onUnreadable,
      onProgress,
      leases,
      pools: createPools(options, this.stopping.signal),
      builds: new Turns(),
      retire: (index) => this.housekeeper.retire(index),
      onChange: () => this.changes.emit('change'),
    };
  }

  static async start(options: IndexesOptions): Promise<Indexes> {
    await migrate(options.databaseUrl);
    return new Indexes(options);
  }

  /**
   * Makes these the wanted indexes. Resolves once each has one to serve, if only an earlier mapping's, and
   * rejects if an attempt at one fails first. Attempts go on either way. A later call supersedes this one.
   */
  async want(requests: readonly IndexRequest[]): Promise<void> {
    this.stopping.signal.throwIfAborted();
    const wanted = new Map(
      requests.map((request) => [placeOf(request.dataset.name, request.rowFilter), request]),
    );
    for (const [place, slot] of this.slots) {
      if (!wanted.has(place)) {
        this.close(place, slot);
      }
    }
    for (const [place, request] of wanted) {
      const slot = this.slots.get(place) ?? new Slot(request, this.context);
      this.slots.set(place, slot);
      slot.want(request);
    }
    this.knowsWhatIsWanted = true;
    this.changes.emit('change');
    await this.untilEvery((slot) => slot.serving !== undefined);
  }

  /** Resolves once every wanted index itself serves, and rejects if an attempt at one fails first. */
  built(): Promise<void> {
    return this.untilEvery((slot) => slot.isSettled);
  }

  /** Its mapping, `layout.dataset`, may be an earlier one than the wanted. Its row filter never is. */
  serving(dataset: string, rowFilter: string | undefined): LiveIndex | undefined {
    return this.slots.get(placeOf(dataset, rowFilter))?.serving;
  }

  status(): IndexStatus[] {
    return Array.from(this.slots.values(), (slot) => slot.status());
  }

  /** Cuts off builds and upkeep, and waits for open snapshots. What is built stays for the next start. */
  stop(): Promise<void> {
    return (this.stopped ??= this.shutDown());
  }

  private async shutDown(): Promise<void> {
    this.knowsWhatIsWanted = false;
    this.stopping.abort(new MatchtreeError('unavailable', 'The agent is stopping.'));
    this.changes.emit('change');
    this.slots.forEach((slot, place) => this.close(place, slot));
    await Promise.all(this.leaving);
    const { enquiries, links, upkeep } = this.context.pools;
    await enquiries.end();
    await links.end();
    await this.housekeeper.stop();
    await Promise.all([upkeep.end(), this.housekeepingPool.end()]);
  }

  private close(place: string, slot: Slot): void {
    this.slots.delete(place);
    const leaving = slot.stop().finally(() => {
      this.leaving.delete(leaving);
      this.housekeeper.sweepSoon();
    });
    this.leaving.add(leaving);
  }

  private async untilEvery(isReady: (slot: Slot) => boolean): Promise<void> {
    for (;;) {
      this.stopping.signal.throwIfAborted();
      const waiting = [...this.slots.values()].filter((slot) => !isReady(slot));
      if (waiting.length === 0) {
        return;
      }
      const [failure] = waiting.flatMap((slot) => slot.failure ?? []);
      if (failure !== undefined) {
        throw failure.error;
      }
      await once(this.changes, 'change');
    }
  }
}

function placeOf(dataset: string, rowFilter: string | undefined): string {
  return JSON.stringify([dataset, rowFilter]);
}

function createPools(options: IndexesOptions, signal: AbortSignal): SlotContext['pools'] {
  const forSnapshots = (connections: number): Pool =>
    createPool(options.databaseUrl, {
      connections,
      waitMs: CONNECTION_WAIT_MS,
      pipeline: true,
      // The agent chooses its own lookups, from exact counts. Postgres is to take the index, and plan once.
      settings: {
        jit: 'off',
        enable_seqscan: 'off',
        plan_cache_mode: 'force_generic_plan',
        max_parallel_workers_per_gather: '0',
        statement_timeout: String(options.statementTimeoutMs),
      },
    });
  return {
    enquiries: forSnapshots(options.streams),
    links: forSnapshots(LINK_CONNECTIONS),
    upkeep: createPool(options.databaseUrl, {
      connections: UPKEEP_CONNECTIONS,
      waitMs: CONNECTION_WAIT_MS,
      settings: { jit: 'off' },
      signal,
    }),
  };
}
