import { setTimeout as sleep } from 'node:timers/promises';
import { MatchtreeError } from '../../core/runtime/errors.js';
import { type Connection, type Pool, withConnection } from '../../core/runtime/postgres.js';
import type { OnUnreadable } from './record-encoder.js';
import { AttributeTallies } from './attribute-tallies.js';
import { catchUp, indexReplaced } from './catch-up.js';
import type { IndexLayout } from './layout.js';
import { captureIsIntact } from './triggers.js';

/** How often the log is checked between enquiries, so that an enquiry seldom finds much to wait for. */
const POLL_MS = 500;

/** After this many changes the log's dead rows would slow every enquiry's check, so they are cleared. */
const VACUUM_AFTER_KEYS = 2000;

/** A read-only view of the index that later writes do not change. It holds a connection until released. */
export interface Snapshot {
  readonly layout: IndexLayout;
  readonly connection: Connection;
  readonly rows: number;
  readonly sums: AttributeTallies;
}

export interface IndexListener {
  readonly onUnreadable: OnUnreadable;
  /** Told after each background check: of the fault that stops enquiries, or undefined if there is none. */
  readonly onHealth: (fault: unknown) => void;
}

interface IndexState {
  rows: number;
  values: number[];
  squares: number[];
  fingerprint: string | null;
  captured: boolean;
  behind: boolean;
}

/** Keeps one dataset's index up with its source table, and opens snapshots that are never stale. */
export class LiveIndex {
  private running: Promise<void> = Promise.resolve();
  private queued: Promise<void> | undefined;
  private keysSinceVacuum = 0;
  private readonly stopping = new AbortController();
  private readonly polling: Promise<void>;

  /** Upkeep has a pool of its own, or enquiries that wait for it could hold every connection. */
  constructor(
    readonly layout: IndexLayout,
    private readonly pools: { readonly enquiries: Pool; readonly upkeep: Pool },
    private readonly listener: IndexListener,
  ) {
    this.polling = this.poll();
  }

  /** Lends a snapshot that holds every row committed before this call. */
  async withSnapshot<Result>(use: (snapshot: Snapshot) => Promise<Result>): Promise<Result> {
    return withConnection(this.pools.enquiries, async (connection) => {
      let state = await this.begin(connection);
      if (state.behind) {
        await connection.query('ROLLBACK');
        await this.catchUp();
        // Whatever is in the log now was committed after this call began.
        state = await this.begin(connection);
      }
      const sums = new AttributeTallies(state.values, state.squares);
      const result = await use({ layout: this.layout, connection, rows: state.rows, sums });
      await connection.query('ROLLBACK');
      return result;
    });
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.polling;
  }

  private async begin(connection: Connection): Promise<IndexState> {
    const [, state] = await Promise.all([
      connection.query('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY'),
      this.readState(connection),
    ]);
    return state;
  }

  private async readState(connection: Connection): Promise<IndexState> {
    const { layout } = this;
    const { rows } = await connection.query<IndexState>({
      name: `state_${layout.id}`,
      // Naming the two tables locks them, so that a rebuild cannot swap them under the snapshot.
      text: `SELECT rows, value_sums AS values, square_sums AS squares, fingerprint,
                    ${captureIsIntact(layout)} AS captured,
                    EXISTS (SELECT FROM ${layout.changes}) AS behind
             FROM matchtree.datasets
             WHERE id = ${layout.id}
               AND NOT EXISTS (SELECT FROM ${layout.records}, ${layout.dictionary} WHERE false)`,
    });
    const [state] = rows;
    if (state?.fingerprint !== layout.fingerprint) {
      throw indexReplaced(layout);
    }
    if (!state.captured) {
      throw new MatchtreeError(
        'unavailable',
        `The triggers of dataset "${layout.dataset.name}" were dropped or disabled, or a column that it reads ` +
          'was altered, so its index may be stale. Restart the agent, which will rebuild it.',
      );
    }
    return state;
  }

  /** Resolves once a catch-up that began after this call has committed. Callers share one where they can. */
  private catchUp(): Promise<void> {
    const start = (): Promise<void> => {
      this.queued = undefined;
      this.running = withConnection(this.pools.upkeep, async (connection) => {
        this.keysSinceVacuum += await catchUp(connection, this.layout, this.listener.onUnreadable);
      });
      return this.running;
    };
    this.queued ??= this.running.then(start, start);
    return this.queued;
  }

  private async poll(): Promise<void> {
    const { signal } = this.stopping;
    while (await sleep(POLL_MS, true, { signal }).catch(() => false)) {
      try {
        await this.keepUp();
        this.listener.onHealth(undefined);
      } catch (fault) {
        this.listener.onHealth(fault);
      }
    }
  }

  private async keepUp(): Promise<void> {
    const state = await withConnection(this.pools.upkeep, (connection) => this.readState(connection));
    if (state.behind) {
      await this.catchUp();
    }
    if (this.keysSinceVacuum >= VACUUM_AFTER_KEYS) {
      this.keysSinceVacuum = 0;
      await this.pools.upkeep.query(`VACUUM (SKIP_LOCKED) ${this.layout.changes}`);
    }
  }
}
