/**
 * SQL for the head of a WITH list. It takes the records of every repeated key out of `records`, as `removed`,
 * and notes a fault for each of their source rows. It runs after mapping, so that a hidden row never displaces
 * one that is shown.
 */
export function removeRepeatedKeys(records: string, faults: string): string {
  return `
    repeated AS (
      SELECT source_key, max(rows) AS rows
      FROM (SELECT source_key, count(*) AS rows FROM ${records} GROUP BY source_key, part HAVING count(*) > 1) AS ids
      GROUP BY source_key
    ), noted AS (
      INSERT INTO ${faults}
      SELECT source_key, 'Another row has the same key.' FROM repeated, generate_series(1, rows)
    ), removed AS (
      DELETE FROM ${records} WHERE source_key IN (SELECT source_key FROM repeated) RETURNING cells
    )`;
}
