import type { Connection, Pool } from '../../../core/runtime/postgres.js';
import { withEntitiesLocked } from './lock.js';
import { regroup } from './regroup.js';

/** Few enough that a merge does not wait long for the lock. */
const EXPIRED_AT_ONCE = 200;

/** Drops the values of records that were last read before then. Gives how many records those were. */
export async function expireReadings(pool: Pool, before: Date): Promise<number> {
  await pool.query('DELETE FROM coordinator.proposals WHERE found_at < $1', [before]);
  for (let expired = 0; ;) {
    const count = await withEntitiesLocked(pool, async (connection) => {
      const { rows } = await connection.query<{ id: string }>(
        `UPDATE coordinator.sources SET state = 'expired', reading = NULL WHERE id = ANY(ARRAY(
           SELECT id FROM coordinator.sources WHERE state = 'present' AND site IS NOT NULL AND read_at < $1
           LIMIT $2))
         RETURNING id`,
        [before, EXPIRED_AT_ONCE],
      );
      await regroup(
        connection,
        rows.map(({ id }) => id),
      );
      return rows.length;
    });
    expired += count;
    if (count < EXPIRED_AT_ONCE) {
      return expired;
    }
  }
}

/**
 * With the entities locked. Their pins, relations and rejections go with them. Their merges stay, for the
 * counts, without notes.
 */
export async function eraseSources(
  connection: Connection,
  ids: readonly string[],
): Promise<Record<'sources' | 'relations' | 'rejections', number>> {
  await connection.query(
    `WITH released AS (UPDATE coordinator.merge_sources SET holds = false WHERE source = ANY($1) RETURNING merge)
     UPDATE coordinator.merges SET note = '' WHERE id IN (SELECT merge FROM released)`,
    [ids],
  );
  const { rows: relations } = await connection.query<{ ends: string[] }>(
    `DELETE FROM coordinator.relations WHERE from_source = ANY($1) OR to_source = ANY($1)
     RETURNING ARRAY[from_source, to_source] AS ends`,
    [ids],
  );
  await regroup(connection, [...ids, ...relations.flatMap(({ ends }) => ends)]);
  const { rows: sources } = await connection.query<{ key: string }>(
    'DELETE FROM coordinator.sources WHERE id = ANY($1) RETURNING key',
    [ids],
  );
  const rejections = await eraseKeys(
    connection,
    sources.map(({ key }) => key),
  );
  return { sources: sources.length, relations: relations.length, rejections };
}

/** Rejections and waiting merges may name what is no source. Gives the number of rejections. */
export async function eraseKeys(connection: Connection, keys: readonly string[]): Promise<number> {
  const { rowCount } = await connection.query(
    `WITH waiting AS (DELETE FROM coordinator.proposals WHERE description_key = ANY($1) OR record_key = ANY($1))
     DELETE FROM coordinator.rejections WHERE low = ANY($1) OR high = ANY($1)`,
    [keys],
  );
  return rowCount ?? 0;
}
