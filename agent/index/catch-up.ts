import { at } from '../../core/collections/at.js';
import { identifyingKeys } from '../../core/comparators/keys.js';
import { MatchtreeError } from '../../core/runtime/errors.js';
import { type Connection, copyInto, integerArray, readChunks } from '../../core/runtime/postgres.js';
import type { SourceRow } from '../mapping/source.js';
import { AttributeTallies } from './attribute-tallies.js';
import { dictionaryLine } from './dictionary-line.js';
import type { IndexLayout } from './layout.js';
import { type EncodedRecord, type OnUnreadable, RecordEncoder, recordLine } from './record-encoder.js';
import { Tally } from './tally.js';

const KEYS_PER_CHUNK = 5000;

interface Totals {
  rows: number;
  nextRow: number;
  sums: AttributeTallies;
}

/**
 * Applies every logged change, and returns how many keys that was.
 *
 * It is all one REPEATABLE READ transaction, so the index moves from one true state of the source table to
 * another, and never shows half of a write. It deletes exactly the entries that it could see: one whose
 * transaction commits later stays in the log, however early it was written.
 */
export async function catchUp(
  connection: Connection,
  layout: IndexLayout,
  onUnreadable: OnUnreadable,
): Promise<number> {
  const { changes, records, dictionary, source } = layout;
  // LOCK takes no snapshot, so ours dates from after any other agent's turn. The source is locked against
  // TRUNCATE alone, which would empty it even for an earlier snapshot. Readers and writers are not held up.
  // Left to choose, Postgres would read whole tables once for each chunk of keys.
  await connection.query(`
    BEGIN ISOLATION LEVEL REPEATABLE READ;
    SET LOCAL enable_seqscan = off;
    LOCK TABLE ${records} IN SHARE ROW EXCLUSIVE MODE;
    LOCK TABLE ${source.table} IN ACCESS SHARE MODE`);
  const totals = await readTotals(connection, layout);

  const encoder = new RecordEncoder(layout.dataset.attributes, onUnreadable);
  let keys = 0;
  const logged = `SELECT DISTINCT key FROM ${changes} ORDER BY key NULLS FIRST`;
  for await (const chunk of readChunks<[string | null]>(connection, logged, KEYS_PER_CHUNK)) {
    if (at(chunk, 0)[0] === null) {
      // DELETE leaves open snapshots whole. Any row that the source holds now has its key in the log.
      await connection.query(`DELETE FROM ${records}; DELETE FROM ${dictionary}`);
      totals.rows = 0;
      totals.sums = AttributeTallies.empty(layout.schemes.length);
    }
    const ids = chunk.flatMap(([key]) => key ?? []);
    const current = await readSourceRows(connection, layout, ids, encoder);
    const tally = await replaceRecords(connection, layout, ids, current, totals);
    await updateDictionary(connection, layout, tally, totals.sums);
    keys += chunk.length;
  }

  if (keys > 0) {
    await connection.query(`DELETE FROM ${changes}`);
    await connection.query(
      'UPDATE matchtree.datasets SET rows = $2, next_row = $3, value_sums = $4, square_sums = $5 WHERE id = $1',
      [layout.id, totals.rows, totals.nextRow, totals.sums.values, totals.sums.squares],
    );
  }
  await connection.query('COMMIT');
  return keys;
}

async function readTotals(connection: Connection, layout: IndexLayout): Promise<Totals> {
  const { rows } = await connection.query<{
    rows: number;
    nextRow: number;
    values: number[];
    squares: number[];
  }>(
    `SELECT rows, next_row AS "nextRow", value_sums AS values, square_sums AS squares
     FROM matchtree.datasets WHERE id = $1 AND fingerprint = $2`,
    [layout.id, layout.fingerprint],
  );
  const [stored] = rows;
  if (stored === undefined) {
    throw indexReplaced(layout);
  }
  return { ...stored, sums: new AttributeTallies(stored.values, stored.squares) };
}

export function indexReplaced(layout: IndexLayout): MatchtreeError {
  return new MatchtreeError(
    'unavailable',
    `Another agent has replaced the index of dataset "${layout.dataset.name}". ` +
      'Restart this one with the same mapping.',
  );
}

async function readSourceRows(
  connection: Connection,
  { source }: IndexLayout,
  ids: readonly string[],
  encoder: RecordEncoder,
): Promise<Map<string, EncodedRecord>> {
  const { rows } = await connection.query<SourceRow>({
    text: `${source.selectAll} WHERE ${source.key} = ANY ($1::text[]::${source.keyType}[])`,
    values: [ids],
    rowMode: 'array',
  });
  // A key can equal one that is spelt otherwise (1.0 and 1.00). The other spelling has its own log entry.
  const wanted = new Set(ids);
  const own = rows.filter(([id]) => wanted.has(id));
  return new Map(own.map((row) => [row[0], encoder.encode(row)]));
}

/** Makes the records with these ids equal to `current`, and tallies the values that came and went. */
async function replaceRecords(
  connection: Connection,
  layout: IndexLayout,
  ids: readonly string[],
  current: Map<string, EncodedRecord>,
  totals: Totals,
): Promise<Tally> {
  const { attributes } = layout.dataset;
  const { rows: stored } = await connection.query<{
    row: number;
    id: string;
    cells: string;
    spellings: string;
  }>(`SELECT row, id, cells, spellings FROM ${layout.records} WHERE id = ANY ($1)`, [ids]);

  const tally = new Tally(attributes.length);
  const outdated = new Map<string, number>();
  for (const { row, id, cells, spellings } of stored) {
    const now = current.get(id);
    if (now?.cells === cells && now.spellings === spellings) {
      // Only columns that the mapping does not read have changed.
      current.delete(id);
    } else {
      outdated.set(id, row);
      tally.add(cells, -1);
    }
  }

  let lines = '';
  for (const [id, row] of current) {
    tally.add(row.cells, 1);
    lines += recordLine(outdated.get(id) ?? totals.nextRow++, row);
  }
  await connection.query(`DELETE FROM ${layout.records} WHERE row = ANY ($1)`, [[...outdated.values()]]);
  await copyInto(connection, layout.records, [lines]);
  totals.rows += current.size - outdated.size;
  return tally;
}

async function updateDictionary(
  connection: Connection,
  layout: IndexLayout,
  tally: Tally,
  sums: AttributeTallies,
): Promise<void> {
  const changes = [...tally.net()];
  const { rows: known } = await connection.query<{ position: number; rows: number }>(
    `WITH known AS MATERIALIZED (
       SELECT c.position, d.place, d.rows + c.change AS rows
       FROM unnest($1::smallint[], $2::text[], $3::integer[], $4::text[])
         WITH ORDINALITY AS c (attribute, value, change, keys, position)
       CROSS JOIN LATERAL (
         SELECT ctid AS place, rows FROM ${layout.dictionary}
         WHERE keys @> c.keys::integer[] AND attribute = c.attribute AND value = c.value
         LIMIT 1
       ) AS d
     ), recounted AS (
       UPDATE ${layout.dictionary} AS d SET rows = known.rows
       FROM known WHERE d.ctid = known.place AND known.rows > 0
     ), unused AS (
       DELETE FROM ${layout.dictionary} WHERE ctid = ANY (ARRAY(SELECT place FROM known WHERE rows = 0))
     )
     SELECT position::integer - 1 AS position, rows FROM known`,
    [
      changes.map(([attribute]) => attribute),
      changes.map(([, value]) => value),
      changes.map(([, , change]) => change),
      changes.map(([attribute, value]) =>
        integerArray(identifyingKeys(at(layout.schemes, attribute), value)),
      ),
    ],
  );

  const rowsAt = new Map(known.map(({ position, rows }) => [position, rows]));
  changes.forEach(([attribute, , change], position) => {
    const after = rowsAt.get(position) ?? change;
    sums.recount(attribute, after - change, after);
  });
  const lines = changes
    .filter((_, position) => !rowsAt.has(position))
    .map(([attribute, value, rows]) => dictionaryLine(layout, attribute, value, rows));
  await copyInto(connection, layout.dictionary, [lines.join('')]);
}
