import { MatchtreeError } from '../../../core/runtime/errors.js';
import { type Connection, withConnection } from '../../../core/runtime/postgres.js';
import { inspectSource } from '../../mapping/source.js';
import type { Leases } from '../housekeeping/leases.js';
import { fingerprintOf, type IndexRequest, originOf, pollSecondsOf, settledLike } from '../request.js';
import { layoutOf } from '../tables/layout.js';
import type { StoredIndex } from '../tables/stored-indexes.js';
import { type Capture, stateReader } from './index-state.js';
import { type IndexContext, LiveIndex } from './live-index.js';

export interface OpeningContext extends IndexContext {
  readonly databaseUrl: string;
  readonly leases: Leases;
}

/** Takes a lease on a built index and keeps it live, unless it is no longer fit to serve. */
export async function openIndex(
  stored: StoredIndex,
  request: IndexRequest,
  context: OpeningContext,
): Promise<LiveIndex | undefined> {
  const dataset =
    stored.fingerprint === fingerprintOf(request)
      ? settledLike(request.dataset, stored.definition)
      : stored.definition;
  const layout = layoutOf(stored.id, { dataset, rowFilter: request.rowFilter });
  let index: LiveIndex | undefined;
  try {
    if (await context.leases.take(stored.id)) {
      index = await withConnection(context.pools.upkeep, async (connection) => {
        const capture = await captureOf(connection, layout, sourceUrlOf(stored, request, context));
        const state = capture && (await stateReader(layout, capture)(connection));
        return capture && state && new LiveIndex(layout, capture, state, context);
      });
    }
    return index;
  } finally {
    if (index === undefined) {
      context.leases.release(stored.id);
    }
  }
}

/** No address is stored, so another database can be reached only while the wanted mapping names it too. */
function sourceUrlOf(
  { origin }: StoredIndex,
  { dataset }: IndexRequest,
  { databaseUrl }: OpeningContext,
): string | undefined {
  if (origin === null) {
    return databaseUrl;
  }
  return origin === originOf(dataset) ? dataset.sourceUrl : undefined;
}

/** Undefined if the mapping no longer fits its table. A polled source is not asked: it may well be down. */
async function captureOf(
  connection: Connection,
  { dataset, rowFilter }: IndexRequest,
  url: string | undefined,
): Promise<Capture | undefined> {
  const seconds = pollSecondsOf(dataset);
  if (seconds !== undefined) {
    return { kind: 'polling', url, seconds };
  }
  try {
    return { kind: 'triggers', source: await inspectSource(connection, dataset, rowFilter) };
  } catch (error) {
    if (error instanceof MatchtreeError && error.code === 'bad-input') {
      return undefined;
    }
    throw error;
  }
}
