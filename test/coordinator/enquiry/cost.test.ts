// Guards on what an enquiry costs, in units that do not depend on the machine. Each limit is a little above
// today's figure, so that a change which makes a plan worse is noticed although its answers are still right.
import { expect, it } from 'vitest';
import { enquire, enquireBatch } from '../../../coordinator/enquiry/enquire.js';
import { Ledger, totalBytes } from '../../../coordinator/enquiry/ledger.js';
import { readEnquiry } from '../../../coordinator/enquiry/read-enquiry.js';
import { range } from '../../../core/collections/range.js';
import { withConnection } from '../../../core/runtime/postgres.js';
import { copyInto } from '../../../core/runtime/postgres-bulk.js';
import { zipfFrequencies } from '../../../core/synthetic/frequencies.js';
import { Population } from '../../../core/synthetic/population.js';
import { copyLines, createTable, datasetOf, model } from '../../support/generated-people.js';
import { testDatabase, testSite } from '../../support/site.js';
import { PATIENTLY } from '../../support/small-site.js';

const ROWS = 20_000;
const ENQUIRIES = 100;

const population = new Population({ seed: 7, rows: ROWS, frequencies: zipfFrequencies() });
const enquiries = range(0, ENQUIRIES).map((number) =>
  readEnquiry(model.entity, population.enquiry(number).person),
);

async function peopleDatabase() {
  const database = await testDatabase();
  await database.pool.query(`${createTable('people')}; ALTER TABLE people ADD PRIMARY KEY (id)`);
  await withConnection(database.pool, (connection) =>
    copyInto(connection, 'people', [copyLines(population, 0, ROWS)]),
  );
  return database;
}

/** Postgres's own count of the rows read from each table of the index. A backend reports it as it exits. */
async function rowsTouched(pool) {
  const others = `SELECT FROM pg_stat_activity
                  WHERE datname = current_database() AND backend_type = 'client backend' AND pid <> pg_backend_pid()`;
  await expect.poll(async () => (await pool.query(others)).rowCount, PATIENTLY).toBe(0);
  const { rows } = await pool.query(`
    SELECT split_part(relname, '_', 1) AS name, seq_tup_read + idx_tup_fetch AS rows
    FROM pg_stat_user_tables WHERE schemaname = 'matchtree'`);
  return Object.fromEntries(rows.map(({ name, rows }) => [name, Number(rows)]));
}

async function askSingly(client, strategy, asked = enquiries) {
  await enquire([client], new Map(), { model });
  await client.streamsEnded();
  const before = totalBytes(client.wireBytes);
  const answers = [];
  for (const enquiry of asked) {
    answers.push((await enquire([client], enquiry, { model, strategy })).sites[0]);
  }
  await client.streamsEnded();
  expect(answers.map(({ status }) => status)).not.toContain('incomplete');
  return {
    meanBytes: (totalBytes(client.wireBytes) - before) / asked.length,
    mostRoundTrips: Math.max(...answers.map(({ ledger }) => ledger.roundTrips)),
    scans: answers.filter(({ ledger }) => ledger.scans > 0).length,
    found: answers.filter(({ matches }) => matches.length > 0).length,
  };
}

it('answers by auto in under a kilobyte and three round trips, touching a few rows', async () => {
  const { url, pool } = await peopleDatabase();
  await (await testSite(url, datasetOf('people'))).agent.stop();
  const before = await rowsTouched(pool);

  const { agent, client } = await testSite(url, datasetOf('people'));
  const cost = await askSingly(client, 'auto');
  await agent.stop();
  const after = await rowsTouched(pool);

  expect(cost).toMatchObject({ mostRoundTrips: 3, scans: 0 });
  expect(cost.found).toBeGreaterThan(70);
  expect(cost.meanBytes).toBeLessThan(920);
  expect(after.records - before.records).toBeGreaterThan(cost.found);
  expect((after.records - before.records) / ENQUIRIES).toBeLessThan(15);
  expect((after.dictionary - before.dictionary) / ENQUIRIES).toBeLessThan(60);
});

it('keeps a batch, and each of the other strategies, within its cost', async () => {
  const { client } = await testSite((await peopleDatabase()).url, datasetOf('people'));
  const concurrent = await askSingly(client, 'concurrent');
  const identifiers = await askSingly(client, 'identifiers', enquiries.slice(0, 20));
  const attributes = await askSingly(client, 'attributes', enquiries.slice(0, 3));
  const full = await askSingly(client, 'full', enquiries.slice(0, 1));
  const batch = new Ledger();
  await enquireBatch(client, enquiries, { model }, batch);

  expect(batch.roundTrips).toBe(3);
  expect(concurrent).toMatchObject({ mostRoundTrips: 2, scans: 0 });
  expect(concurrent.meanBytes).toBeLessThan(1300);
  expect(identifiers.scans).toBe(0);
  expect(identifiers.meanBytes).toBeLessThan(1750);
  expect(attributes.meanBytes).toBeLessThan(full.meanBytes / 3);
  // The baseline must stay honest: well under the bytes of the same rows as plain text.
  expect(full.meanBytes).toBeLessThan(0.8 * copyLines(population, 0, ROWS).length);
});
