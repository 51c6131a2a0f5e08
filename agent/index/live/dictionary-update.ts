import { at } from '../../../core/collections/at.js';
import { identifyingKeys } from '../../../core/comparators/keys/keys.js';
import type { Connection } from '../../../core/runtime/postgres.js';
import { copyInto, integerArray } from '../../../core/runtime/postgres-bulk.js';
import type { AttributeTallies } from '../tables/attribute-tallies.js';
import { dictionaryLine } from '../tables/dictionary-line.js';
import type { IndexLayout } from '../tables/layout.js';
import type { Tally } from './tally.js';

/** Recounts the tallied values in the dictionary and in `sums`. A value that no record holds is removed. */
export async function updateDictionary(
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
