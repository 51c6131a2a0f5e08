import { MatchtreeError } from '../../../core/runtime/errors.js';
import {
  type Connection,
  describeFault,
  isPoolBusy,
  type Pool,
  withConnection,
} from '../../../core/runtime/postgres.js';
import { pause } from '../pause.js';
import { describeRequest } from '../request.js';
import { AttributeTallies } from '../tables/attribute-tallies.js';
import { describeUnmappable } from '../tables/faults.js';
import type { IndexLayout } from '../tables/layout.js';
import type { OnUnreadable } from '../tables/record-encoder.js';
import { readBacklog } from './backlog.js';
import { catchUp } from './catch-up.js';
import { type Capture, indexOutdated, type IndexState, stateReader } from './index-state.js';
import { pollIfDue } from './poll.js';

/** How often the log is checked between enquiries, so that an enquiry seldom finds much to wait for. */
const CHECK_MS = 500;

/** After this many changes the log's dead rows would slow every enquiry's check, so they are cleared. */
const VACUUM_AFTER_KEYS = 2000;

/** A read-only view of the index that later writes do not change. It holds a connection until released. */
export interface Snapshot {
  readonly layout: IndexLayout;
  readonly connection: Connection;
  readonly rows: number;
  readonly sums: AttributeTallies;
  /** When a record of this index last came, went or changed. */
  readonly lastChange: Date;
  /** Random, and another after any such change. */
  readonly edition: string;
  /** When the source was read, if it is polled. */
  readonly asOf: Date | undefined;
}

export interface IndexContext {
  /** Upkeep and links have pools of their own, or enquiries that wait for them could hold every connection. */
  readonly pools: { readonly enquiries: Pool; readonly links: Pool; readonly upkeep: Pool };
  readonly log: (message: string) => void;
  readonly onUnreadable: OnUnreadable;
}

export interface IndexHealth {
  readonly canAnswer: boolean;
  readonly fault: string | undefined;
  readonly rows: number;
  readonly unmappableRows: number;
  readonly pendingChanges: number;
  readonly lagSeconds: number;
}

/** Keeps one built index up with its source, and opens snapshots that are never stale unawares. */
export class LiveIndex {
  private readonly stateOn: ReturnType<typeof stateReader>;
  private readonly stopping = new AbortController();
  private readonly upkeep: Promise<void>;
  private running: Promise<void> = Promise.resolve();
  private queued: Promise<void> | undefined;
  private keysSinceVacuum = 0;
  private snapshots = 0;
  private outdated = false;
  private fault: string | undefined;
  private backlog: { changes: number; since: number } | undefined;
  private reportedUnmappable = 0;

  constructor(
    readonly layout: IndexLayout,
    private readonly capture: Capture,
    private state: IndexState,
    private readonly context: IndexContext,
  ) {
    this.stateOn = stateReader(layout, capture);
    this.upkeep = this.keepUp();
  }

  /** Only a new build can mend it. */
  get isOutdated(): boolean {
    return this.outdated;
  }

  get isInUse(): boolean {
    return this.snapshots > 0;
  }

  /** Lends a snapshot that holds every row committed before this call, or before its `asOf` if it has one. */
  async withSnapshot<Result>(
    use: (snapshot: Snapshot) => Promise<Result>,
    pool: 'enquiries' | 'links' = 'enquiries',
  ): Promise<Result> {
    const { pools } = this.context;
    const wait = { isOver: false };
    this.snapshots++;
    try {
      return await withConnection(pools[pool], async (connection) => {
        wait.isOver = true;
        const result = await use(await this.openSnapshot(connection));
        await connection.query('ROLLBACK');
        return result;
      });
    } catch (error) {
      if (pool === 'enquiries' && !wait.isOver && isPoolBusy(error)) {
        throw new MatchtreeError(
          'unavailable',
          `The site serves ${pools.enquiries.options.max} streams at once, and this one's turn did not come. Try again later.`,
        );
      }
      throw error;
    } finally {
      this.snapshots--;
    }
  }

  health(): IndexHealth {
    const { rows, unmappableRows, asOf, pollFault } = this.state;
    const fault = this.outdated ? indexOutdated(this.layout).message : this.fault;
    const currentAt = asOf?.getTime() ?? this.backlog?.since;
    return {
      canAnswer: fault === undefined,
      fault: fault ?? (pollFault === null ? undefined : `The last poll failed: ${pollFault}`),
      rows,
      unmappableRows,
      pendingChanges: this.backlog?.changes ?? 0,
      lagSeconds: currentAt === undefined ? 0 : Math.max(0, Date.now() - currentAt) / 1000,
    };
  }

  /** Ends the upkeep between enquiries. Snapshots can still be opened. */
  async stop(): Promise<void> {
    this.stopping.abort();
    await this.upkeep;
  }

  private async openSnapshot(connection: Connection): Promise<Snapshot> {
    let state = await this.begin(connection);
    if (state.isBehind) {
      await connection.query('ROLLBACK');
      await this.catchUp();
      // Whatever is in the log now was committed after this call began.
      state = await this.begin(connection);
    }
    const { rows, values, squares, lastChange, edition, asOf } = state;
    const sums = new AttributeTallies(values, squares);
    return { layout: this.layout, connection, rows, sums, lastChange, edition, asOf: asOf ?? undefined };
  }

  private async begin(connection: Connection): Promise<IndexState> {
    const [, state] = await Promise.all([
      connection.query('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY'),
      this.readState(connection),
    ]);
    return state;
  }

  private async readState(connection: Connection): Promise<IndexState> {
    const state = await this.stateOn(connection);
    if (state === undefined) {
      this.outdated = true;
      throw indexOutdated(this.layout);
    }
    this.state = state;
    return state;
  }

  /** Resolves once a catch-up that began after this call has committed. Callers share one where they can. */
  private catchUp(): Promise<void> {
    const { layout, capture, context } = this;
    const start = (): Promise<void> => {
      this.queued = undefined;
      this.running = withConnection(context.pools.upkeep, async (connection) => {
        if (capture.kind === 'triggers') {
          this.keysSinceVacuum += await catchUp(connection, layout, capture.source, context.onUnreadable);
        }
      });
      return this.running;
    };
    this.queued ??= this.running.then(start, start);
    return this.queued;
  }

  private async keepUp(): Promise<void> {
    do {
      try {
        await this.refresh();
        this.fault = undefined;
      } catch (error) {
        this.fault = `Its index cannot be kept current: ${describeFault(error)}`;
        this.backlog ??= { changes: 0, since: Date.now() };
      }
    } while (!this.outdated && (await pause(CHECK_MS, this.stopping.signal)));
  }

  private async refresh(): Promise<void> {
    const { layout, capture } = this;
    const { upkeep } = this.context.pools;
    if ((await withConnection(upkeep, (connection) => this.observe(connection))).isBehind) {
      await this.catchUp();
      await withConnection(upkeep, (connection) => this.observe(connection));
    }
    if (this.keysSinceVacuum >= VACUUM_AFTER_KEYS) {
      this.keysSinceVacuum = 0;
      await upkeep.query(`VACUUM (SKIP_LOCKED) ${layout.changes}`);
    }
    if (capture.kind === 'polling' && capture.url !== undefined) {
      const polling = { url: capture.url, seconds: capture.seconds, signal: this.stopping.signal };
      await withConnection(upkeep, (connection) => pollIfDue(connection, layout, polling));
    }
  }

  private async observe(connection: Connection): Promise<IndexState> {
    const state = await this.readState(connection);
    const backlog = state.isBehind ? await readBacklog(connection, this.layout) : undefined;
    this.backlog = backlog && { changes: backlog.changes, since: Date.now() - backlog.seconds * 1000 };
    if (state.unmappableRows > this.reportedUnmappable) {
      const words = await describeUnmappable(connection, this.layout, state.unmappableRows);
      this.context.log(`${describeRequest(this.layout)}: ${words}`);
    }
    this.reportedUnmappable = state.unmappableRows;
    return state;
  }
}
