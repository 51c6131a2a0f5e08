import { createReadStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { withOutputFile } from '../../core/runtime/files/output-file.js';
import { withDatabase } from '../../core/runtime/postgres.js';
import { copyInto } from '../../core/runtime/postgres-bulk.js';
import { PERSON_ATTRIBUTES, type Population } from '../../core/synthetic/population.js';
import { copyLines, createTable } from '../support/generated-people.js';
import { timed } from './statistics.js';

/** Loads the organisation's table, which is also the index's baseline: COPY, then a B-tree on each column. */
export async function loadPeople(url: string, population: Population, scratch: string) {
  // Generated beforehand, so that the baseline's time is Postgres's alone.
  const file = join(scratch, 'people.tsv');
  await withOutputFile(file, async (write) => {
    for (let start = 0; start < population.rows; start += 10_000) {
      await write(copyLines(population, start, Math.min(population.rows, start + 10_000)));
    }
  });
  return withDatabase(url, async (connection) => {
    const { ms } = await timed(async () => {
      await connection.query(`BEGIN; SET LOCAL maintenance_work_mem = '256MB'; ${createTable('people')}`);
      await copyInto(
        connection,
        'people',
        createReadStream(file, { encoding: 'utf8', highWaterMark: 1 << 20 }),
      );
      await connection.query('ALTER TABLE people ADD PRIMARY KEY (id)');
      for (const name of PERSON_ATTRIBUTES) {
        await connection.query(`CREATE INDEX ON people (${name})`);
      }
      await connection.query('COMMIT');
    });
    await rm(file);
    await connection.query('VACUUM ANALYZE people');
    await connection.query('CHECKPOINT');
    return { seconds: ms / 1000, megabytes: await schemaMegabytes(url, 'public') };
  });
}

export async function schemaMegabytes(url: string, schema: string) {
  const { rows } = await withDatabase(url, (connection) =>
    connection.query<{ bytes: string }>(
      `SELECT sum(pg_total_relation_size(oid)) AS bytes FROM pg_class
       WHERE relnamespace = $1::regnamespace AND relkind = 'r'`,
      [schema],
    ),
  );
  return Number(rows[0]!.bytes) / 1e6;
}
