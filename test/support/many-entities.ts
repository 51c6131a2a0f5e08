import { withEntitiesLocked } from '../../coordinator/investigation/entities/lock.js';
import type { Pool } from '../../core/runtime/postgres.js';
import { regroup } from '../../coordinator/investigation/entities/regroup.js';
import { knownSource, saveSources } from '../../coordinator/investigation/entities/sources.js';

/** Stores an entity of one record for each of these, as a merge would, but many to a transaction. */
export function addEntities(
  pool: Pool,
  owner: string,
  records: { id: string; values: Record<string, string[]> }[],
) {
  const dataset = { name: 'people', entity: 'person', label: '{given_name} {surname}' };
  const sources = records.map((record) =>
    knownSource({ site: 'site', dataset, record: { ...record, normalised: record.values }, purpose: '' }),
  );
  const ids = sources.map(({ id }) => id);
  return withEntitiesLocked(pool, async (connection) => {
    await saveSources(connection, sources);
    await connection.query(
      `WITH made AS (
         INSERT INTO coordinator.merges (id, kind, owner, note) SELECT unnest($1::uuid[]), 'manual', $2, '' RETURNING id)
       INSERT INTO coordinator.merge_sources (merge, source, holds) SELECT id, id, true FROM made`,
      [ids, owner],
    );
    await regroup(connection, ids);
    return ids;
  });
}
