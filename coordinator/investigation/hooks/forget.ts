import type { Connection, Pool } from '../../../core/runtime/postgres.js';
import { readChunks } from '../../../core/runtime/postgres-bulk.js';
import type { Subject } from '../retention/subject.js';
import type { Announcement } from './announce.js';

const DELIVERIES_AT_ONCE = 1000;

/** Deletes those made before then, unless they are still to be sent, and says how many. */
export async function expireDeliveries(pool: Pool, before: Date): Promise<number> {
  const { rowCount } = await pool.query(
    `DELETE FROM coordinator.deliveries WHERE created_at < $1 AND state <> 'pending'`,
    [before],
  );
  return rowCount ?? 0;
}

/** Inside a transaction. Deletes those that name one of the subject's records, sent or not. */
export async function eraseFromDeliveries(
  connection: Connection,
  subject: Subject,
): Promise<Record<string, number>> {
  const erased = new Set(subject.records.map(keyOf));
  const ids: string[] = [];
  if (erased.size > 0) {
    // Compared here, because Postgres's JSON operators fail on an id with a NUL.
    const query = 'SELECT id, announcement FROM coordinator.deliveries';
    for await (const rows of readChunks<[string, Announcement]>(connection, query, DELIVERIES_AT_ONCE)) {
      const named = rows.filter(([, told]) =>
        (told.event === 'hit' ? [{ ...told, id: told.record }] : told.records).some((record) =>
          erased.has(keyOf(record)),
        ),
      );
      ids.push(...named.map(([id]) => id));
    }
  }
  const { rowCount } = await connection.query('DELETE FROM coordinator.deliveries WHERE id = ANY($1)', [ids]);
  return { deliveries: rowCount ?? 0 };
}

function keyOf({ site, dataset, id }: { site: string; dataset: string; id: string | null }): string {
  return JSON.stringify([site, dataset, id]);
}
