import { describeFault, withConnection, withDatabase } from '../../core/runtime/postgres.js';
import type { Turns } from '../../core/runtime/turns.js';
import { mappingIdentity } from '../mapping/dataset.js';
import { buildIndex } from './building/build.js';
import { inspectRequest } from './building/inspect-request.js';
import type { BuildListener } from './building/load.js';
import type { LiveIndex } from './live/live-index.js';
import { openIndex, type OpeningContext } from './live/open-index.js';
import { pause } from './pause.js';
import { describeRequest, type IndexRequest, pollSecondsOf } from './request.js';
import { replicaWritesWarning } from './source/source-tables.js';
import { type BuiltIndexes, findBuilt, type StoredIndex } from './tables/stored-indexes.js';

/** Looking costs nothing: it reads only memory. */
const LOOK_MS = 100;
const RETRY_MS = { first: 250, longest: 5000 };

export interface IndexStatus {
  readonly dataset: string;
  readonly rowFilter: string | undefined;
  /** Enquiries are answered while `serving`, and by an earlier mapping's index while `rebuilding`. */
  readonly state: 'building' | 'serving' | 'rebuilding' | 'faulty';
  /** Also set for what stops no enquiry, such as a failed poll. */
  readonly fault?: string;
  readonly rows: number;
  readonly unmappableRows: number;
  readonly pendingChanges: number;
  readonly lagSeconds: number;
}

export interface SlotContext extends OpeningContext, BuildListener {
  /** One build at a time, so that the load on the database does not grow with the number of indexes. */
  readonly builds: Turns;
  /** Takes over an index that no longer serves, with its lease. */
  readonly retire: (index: LiveIndex) => void;
  readonly onChange: () => void;
}

/** The place of one dataset and row filter. It works until the wanted mapping's index serves there. */
export class Slot {
  private index: LiveIndex | undefined;
  /** The request that `index` was opened for, unless it is only standing in. */
  private met: IndexRequest | undefined;
  private failed: { readonly error: unknown } | undefined;
  private obstacle: string | undefined;
  private reportedFault: string | undefined;
  private attempt = new AbortController();
  private stopped = false;
  private readonly working: Promise<void>;

  constructor(
    private request: IndexRequest,
    private readonly context: SlotContext,
  ) {
    this.working = this.work();
  }

  /** An earlier mapping's index may stand in, but not if it holds rows that the wanted one is to hide. */
  get serving(): LiveIndex | undefined {
    const { rows } = this.request.dataset;
    return rows === undefined || this.index?.layout.dataset.rows === rows ? this.index : undefined;
  }

  /** The wanted mapping's own index serves. */
  get isSettled(): boolean {
    return this.met === this.request && this.index?.isOutdated === false;
  }

  /** Why the latest attempt at the wanted index failed. More attempts follow. */
  get failure(): { readonly error: unknown } | undefined {
    return this.failed;
  }

  want(request: IndexRequest): void {
    const isSame = withoutPlaces(request.dataset) === withoutPlaces(this.request.dataset);
    if (!isSame || this.failed !== undefined) {
      this.request = request;
      this.failed = undefined;
      this.attempt.abort();
    }
  }

  status(): IndexStatus {
    const health = this.serving?.health();
    const hindrance = this.failed === undefined ? this.obstacle : describeFault(this.failed.error);
    const fault = hindrance ?? health?.fault;
    return {
      dataset: this.request.dataset.name,
      rowFilter: this.request.rowFilter,
      state: this.stateOf(health?.canAnswer),
      ...(fault === undefined ? {} : { fault }),
      rows: health?.rows ?? 0,
      unmappableRows: health?.unmappableRows ?? 0,
      pendingChanges: health?.pendingChanges ?? 0,
      lagSeconds: health?.lagSeconds ?? 0,
    };
  }

  async stop(): Promise<void> {
    this.stopped = true;
    this.attempt.abort();
    await this.working;
    this.serve(undefined, undefined);
  }

  private stateOf(canAnswer: boolean | undefined): IndexStatus['state'] {
    if (canAnswer === undefined) {
      return this.failed === undefined ? 'building' : 'faulty';
    }
    if (!canAnswer) {
      return 'faulty';
    }
    return this.isSettled ? 'serving' : 'rebuilding';
  }

  private async work(): Promise<void> {
    let retryMs = RETRY_MS.first;
    while (!this.stopped) {
      if (this.attempt.signal.aborted) {
        this.attempt = new AbortController();
        retryMs = RETRY_MS.first;
      }
      const { signal } = this.attempt;
      this.reportFault();
      const wastedMs = this.isSettled ? 0 : await this.tryToSettle(signal);
      // After a build that failed late, the database gets as long a rest.
      const restMs = this.isSettled ? LOOK_MS : retryMs + wastedMs;
      retryMs = this.isSettled ? RETRY_MS.first : Math.min(2 * retryMs, RETRY_MS.longest);
      await pause(restMs, signal);
    }
  }

  /** Gives the time lost to a failure. */
  private async tryToSettle(signal: AbortSignal): Promise<number> {
    const began = performance.now();
    try {
      await this.settle(this.request, signal);
      this.failed = undefined;
      return 0;
    } catch (error) {
      this.failed = signal.aborted ? undefined : { error };
      return performance.now() - began;
    } finally {
      this.context.onChange();
    }
  }

  private async settle(request: IndexRequest, signal: AbortSignal): Promise<void> {
    const { own, earlier } = await this.findStored(request);
    if (await this.serveFirstFit(own, request, request)) {
      return;
    }
    // Before anything stands in, so that a mistake in the mapping is not hidden by an earlier one's index.
    const { dataset, source } = await withDatabase(
      request.dataset.sourceUrl ?? this.context.databaseUrl,
      (connection) => inspectRequest(connection, request, own[0]),
      signal,
    );
    this.failed = undefined;
    if (this.index?.isOutdated !== false) {
      await this.serveFirstFit(earlier, request, undefined);
    }

    const outdated = own.map(({ id }) => id);
    const outcome = await this.context.builds.take(() =>
      buildIndex({ ...this.context, request, dataset, source, outdated, signal }),
    );
    this.obstacle =
      outcome.kind === 'table busy'
        ? `A long transaction on ${source.table} keeps the triggers from being made. The agent keeps trying.`
        : undefined;
    if (outcome.kind === 'built') {
      if (pollSecondsOf(request.dataset) === undefined && !source.isOwned) {
        const { text, remedy } = replicaWritesWarning(source);
        this.context.log(`${describeRequest(request)}: ${text} ${remedy}`);
      }
      try {
        await this.serveFirstFit((await this.findStored(request)).own, request, request);
      } finally {
        this.context.leases.release(outcome.id);
      }
    }
  }

  private findStored(request: IndexRequest): Promise<BuiltIndexes> {
    return withConnection(this.context.pools.upkeep, (connection) => findBuilt(connection, request));
  }

  private async serveFirstFit(
    candidates: readonly StoredIndex[],
    request: IndexRequest,
    met: IndexRequest | undefined,
  ): Promise<boolean> {
    for (const stored of candidates) {
      const index = await openIndex(stored, request, this.context);
      if (index !== undefined) {
        this.serve(index, met);
        return true;
      }
    }
    return false;
  }

  private serve(index: LiveIndex | undefined, met: IndexRequest | undefined): void {
    if (this.index !== undefined) {
      this.context.retire(this.index);
    }
    this.index = index;
    this.met = met;
    this.failed = undefined;
    this.obstacle = undefined;
    this.context.onChange();
  }

  /** A fault is logged when it begins and when it ends, not at each look. */
  private reportFault(): void {
    const { fault } = this.status();
    if (fault !== this.reportedFault) {
      const subject = describeRequest(this.request);
      const words = fault ?? 'The fault has passed.';
      this.context.log(words.startsWith(subject) ? words : `${subject}: ${words}`);
      this.reportedFault = fault;
    }
  }
}

/** A line added higher up in the file is no reason to start a build again. */
function withoutPlaces(dataset: IndexRequest['dataset']): string {
  const { entity, label, sourceUrl, pollSeconds } = dataset;
  const defaults = dataset.attributes.map(({ byDefault }) => byDefault);
  return JSON.stringify([mappingIdentity(dataset), entity, label, sourceUrl, pollSeconds, defaults]);
}
