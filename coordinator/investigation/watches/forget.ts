// Values go and digests stay, so that forgetting a hit does not have it reported again.
import type { Connection, Pool } from '../../../core/runtime/postgres.js';
import { readChunks } from '../../../core/runtime/postgres-bulk.js';
import type { Match } from '../../api/schemas/matches.js';
import type { Values } from '../../api/schemas/shapes.js';
import { recordKey } from '../entities/keys.js';
import type { Description } from '../entities/readings.js';
import { mentionsSubject, type Subject } from '../retention/subject.js';
import type { Remembered } from './compare-matches.js';

const ROWS_AT_ONCE = 1000;

/** Gives how many hits lost their values. */
export async function expireHits(pool: Pool, before: Date): Promise<number> {
  const { rowCount } = await pool.query(
    `UPDATE coordinator.hits SET match = NULL WHERE id IN (
       SELECT id FROM coordinator.hits WHERE match IS NOT NULL AND created_at < $1 FOR UPDATE SKIP LOCKED)`,
    [before],
  );
  return rowCount ?? 0;
}

/** Inside a transaction. The keys of the descriptions whose watches have, or have had, one of these records as a `match`. */
export async function* descriptionsWatched(
  connection: Connection,
  recordKeys: ReadonlySet<string>,
): AsyncGenerator<string> {
  const query = `
    SELECT description, matches FROM coordinator.watches JOIN coordinator.watch_sites ON watch = id
    UNION ALL
    SELECT description, json_build_array(json_build_object('key', record_key, 'decision', was))
    FROM coordinator.watches AS w JOIN coordinator.hits ON watch = w.id WHERE was = 'match'`;
  type Row = [Description, Pick<Remembered, 'key' | 'decision'>[]];
  for await (const rows of readChunks<Row>(connection, query, ROWS_AT_ONCE)) {
    for (const [description, matches] of rows) {
      if (matches.some(({ key, decision }) => decision === 'match' && key !== null && recordKeys.has(key))) {
        yield description.key;
      }
    }
  }
}

/** Inside a transaction. Watches on the subject are deleted. Others lose the ids and values of its records. */
export async function eraseFromWatches(
  connection: Connection,
  subject: Subject,
): Promise<Record<string, number>> {
  // No run is committed meanwhile.
  await connection.query('LOCK coordinator.watches IN EXCLUSIVE MODE');
  const watches = await deleteWatchesOn(connection, subject);
  const keys = await recordKeysOf(connection, subject);
  await eraseFromStates(connection, keys);
  const { rowCount } = await connection.query(
    `UPDATE coordinator.hits SET record = NULL, match = NULL WHERE record_key = ANY ($1) AND record IS NOT NULL`,
    [[...keys]],
  );
  return { watches, hits: rowCount ?? 0 };
}

async function deleteWatchesOn(connection: Connection, subject: Subject): Promise<number> {
  const query = `SELECT id, description, written, name, purpose FROM coordinator.watches`;
  const ids: string[] = [];
  for await (const rows of readChunks<[string, Description, Values, string, string]>(
    connection,
    query,
    ROWS_AT_ONCE,
  )) {
    for (const [id, { key }, values, name, purpose] of rows) {
      const texts = [Object.values(values).flat(), name, purpose];
      if (subject.keys.includes(key) || texts.some((text) => mentionsSubject(subject, text))) {
        ids.push(id);
      }
    }
  }
  await connection.query('DELETE FROM coordinator.watches WHERE id = ANY ($1)', [ids]);
  return ids.length;
}

/** The subject's own, and those of any other record that has borne its name in a hit. */
async function recordKeysOf(connection: Connection, subject: Subject): Promise<Set<string>> {
  const keys = new Set([...subject.keys, ...subject.records.map(recordKey)]);
  const query =
    'SELECT record_key, match FROM coordinator.hits WHERE match IS NOT NULL AND record IS NOT NULL';
  for await (const rows of readChunks<[string, Match]>(connection, query, ROWS_AT_ONCE)) {
    for (const [key, { record }] of rows) {
      if (mentionsSubject(subject, Object.values(record ?? {}).flat())) {
        keys.add(key);
      }
    }
  }
  return keys;
}

async function eraseFromStates(connection: Connection, keys: ReadonlySet<string>): Promise<void> {
  const isErased = ({ key }: Remembered): boolean => key !== null && keys.has(key);
  const query = 'SELECT watch, site, matches FROM coordinator.watch_sites ORDER BY watch';
  for await (const rows of readChunks<[string, string, Remembered[]]>(connection, query, ROWS_AT_ONCE)) {
    for (const [watch, site, matches] of rows.filter((row) => row[2].some(isErased))) {
      await connection.query(
        'UPDATE coordinator.watch_sites SET matches = $3 WHERE watch = $1 AND site = $2',
        [
          watch,
          site,
          JSON.stringify(matches.map((match) => (isErased(match) ? { ...match, id: null } : match))),
        ],
      );
    }
  }
}
