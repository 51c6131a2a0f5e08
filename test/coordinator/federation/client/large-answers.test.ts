import { expect, it } from 'vitest';
import { STRATEGY_NAMES } from '../../../../coordinator/enquiry/strategies/strategies.js';
import { directClient, step } from '../../../support/direct-client.js';
import { testDatabase, testSite } from '../../../support/site.js';
import { ADA, ask, idsFound, inSession, PEOPLE, recordsIn } from '../../../support/small-site.js';

const [GIVEN, SURNAME, BORN] = PEOPLE.attributes;
const idsUpTo = (last: number) => Array.from({ length: last }, (_, index) => String(index + 1)).sort();

async function siteOf(rows: string) {
  const { url, pool } = await testDatabase();
  await pool.query(`CREATE TABLE people (id, given, surname, born) AS ${rows}`);
  await pool.query('ALTER TABLE people ADD PRIMARY KEY (id)');
  return testSite(url, { ...PEOPLE, attributes: [GIVEN, { ...SURNAME, indexed: [] }, BORN] });
}

/** The agent's answer to one step for all of its rows. */
async function firstAnswer(address, last) {
  const direct = directClient(address);
  const steps = [step('scan', { rows: 10_000 }), last];
  const { responses } = await direct.exchange({ open: await direct.opening(), steps });
  return responses.at(-1).results.at(-1).answer.value;
}

it('fetches and reveals long values that together exceed a message', async () => {
  const { address, client } = await siteOf(
    `SELECT n, 'Ada', repeat('x', 8000) || n, '1815-12-10' FROM generate_series(1, 540) AS n`,
  );
  expect((await firstAnswer(address, step('fetch', { attribute: 1 }))).codes.length).toBeLessThan(540);

  // Without the surname each row weighs 13 bits. A different one takes 3 off, which leaves just enough.
  for (const strategy of ['full', 'auto']) {
    const { matches } = await ask(client, ADA, { strategy });
    expect(matches.map(({ id }) => id)).toEqual(idsUpTo(540));
    expect(matches.filter(({ weight }) => weight !== 10)).toEqual([]);
    expect(matches.filter(({ id, record }) => record.surname[0] !== 'x'.repeat(8000) + id)).toEqual([]);
  }
});

it('reveals more records than the agent gives at a time, under every strategy', async () => {
  const { address, client } = await siteOf(
    `SELECT n, 'Ada', 'Lovelace', '1815-12-10' FROM generate_series(1, 2100) AS n`,
  );
  expect((await firstAnswer(address, step('reveal', {}))).records.length).toBeLessThan(2100);
  for (const strategy of STRATEGY_NAMES) {
    expect(await idsFound(client, ADA, { strategy }), strategy).toEqual(idsUpTo(2100));
  }
});

it('keeps 64 values of one cell, and reports the rest without quoting them', async () => {
  const { client, logged } = await siteOf(
    `SELECT 1, ARRAY(SELECT 'alias' || generate_series(1, 65)), 'Lovelace', '1815-12-10'`,
  );
  const { given } = (await inSession(client, recordsIn))[1];
  expect(given).toEqual(Array.from({ length: 64 }, (_, index) => `alias${index + 1}`));
  expect(logged).toEqual(['1: given comes after 64 others in the same row']);
});
