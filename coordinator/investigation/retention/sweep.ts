import { type Connection, type Pool, withTransaction } from '../../../core/runtime/postgres.js';
import { repeat } from '../../service/concurrency/repeat.js';
import type { Service } from '../../service/service.js';
import { expireReadings } from '../entities/forget.js';
import { expireDeliveries } from '../hooks/forget.js';
import { expireTexts } from '../text/forget.js';
import { expireHits } from '../watches/forget.js';
import {
  expireAnswers,
  type ExpireBatch,
  expireJobResults,
  expireReviews,
  ROWS_PER_BATCH,
} from './expire-matches.js';
import { lockForgetting } from './forgetting.js';
import { dropTrainingPairs } from './training-pairs.js';

const EVERY_MS = 60_000;
const DAY_MS = 86_400_000;

const BATCHES: readonly ExpireBatch[] = [expireAnswers, expireJobResults, expireReviews, expireLinks];

/** Gives the function that stops it. */
export function startExpiringValues(service: Service): () => Promise<void> {
  return repeat((stopping) => sweep(service, stopping), {
    everyMs: EVERY_MS,
    event: 'retention',
    log: service.log,
  });
}

/** Drops the values that are older than the retention period. Each batch is a short transaction of its own. */
export async function sweep(
  { pool, shared }: Pick<Service, 'pool' | 'shared'>,
  stopping?: AbortSignal,
): Promise<void> {
  const { retentionDays } = await shared.current();
  const before = new Date(Date.now() - retentionDays * DAY_MS);
  const isStopping = (): boolean => stopping?.aborted === true;
  for (const batch of BATCHES) {
    for (let count = ROWS_PER_BATCH; count === ROWS_PER_BATCH && !isStopping();) {
      count = await whileLocked(pool, (connection) => batch(connection, before));
    }
  }
  for (const expire of [expireTrainingPairs, expireReadings, expireHits, expireTexts, expireDeliveries]) {
    if (!isStopping()) {
      await expire(pool, before);
    }
  }
}

/** Of a relation that a site published, only the type and the ends stay. */
async function expireLinks(connection: Connection, before: Date): Promise<number> {
  const { rowCount } = await connection.query(
    `UPDATE coordinator.relations SET attributes = NULL, starts = NULL, ends = NULL WHERE id = ANY(ARRAY(
       SELECT id FROM coordinator.relations WHERE attributes IS NOT NULL AND site IS NOT NULL AND read_at < $1
       LIMIT $2 FOR UPDATE SKIP LOCKED))`,
    [before, ROWS_PER_BATCH],
  );
  return rowCount ?? 0;
}

/** They last as long as their reviews' values. */
function expireTrainingPairs(pool: Pool): Promise<number> {
  return whileLocked(pool, dropTrainingPairs);
}

function whileLocked(pool: Pool, use: (connection: Connection) => Promise<number>): Promise<number> {
  return withTransaction(pool, async (connection) => {
    await lockForgetting(connection);
    return use(connection);
  });
}
