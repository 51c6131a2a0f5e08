import { expect, it } from 'vitest';
import { Random } from '../../../core/synthetic/random.js';
import { testSite } from '../../support/site.js';
import { ask, inSession, PEOPLE, recordsIn, smallSite, surnameCounts } from '../../support/small-site.js';

const GIVEN = ['Ada', 'ADA', 'Alan', 'Grace', null];
const SURNAMES = ['Lovelace', 'LOVELACE', 'Lovelaze', 'Hopper', 'Hoper', 'Turing', null];
const DATES = ['1815-12-10', '1906-12-09', null];
const NORMALISED = ['lovelace', 'lovelaze', 'hopper', 'hoper', 'turing'];
const IDS = 40;

function randomWrite(random: Random): [sql: string, values: unknown[]] {
  const id = random.below(IDS);
  const kind = random.below(100);
  if (kind < 55) {
    return [
      `INSERT INTO people VALUES ($1, $2, $3, $4)
       ON CONFLICT (id) DO UPDATE SET given = $2, surname = $3, born = $4`,
      [id, random.pick(GIVEN), random.pick(SURNAMES), random.pick(DATES)],
    ];
  }
  if (kind < 70) {
    return ['UPDATE people SET surname = $2 WHERE id BETWEEN $1 AND $1 + 3', [id, random.pick(SURNAMES)]];
  }
  if (kind < 85) {
    return [
      'UPDATE people SET id = $2 WHERE id = $1 AND NOT EXISTS (SELECT FROM people WHERE id = $2)',
      [id, random.below(IDS)],
    ];
  }
  return kind < 99 ? ['DELETE FROM people WHERE id = $1', [id]] : ['TRUNCATE people', []];
}

const contents = (client) =>
  inSession(
    client,
    async (session) => ({
      ...(await session.counts()),
      counts: await surnameCounts(session, NORMALISED),
      records: await recordsIn(session),
    }),
    { withTallies: true },
  );

/** The sum of the squares of the values' counts is the number of ordered pairs of rows with one value. */
function tallyOf(rows, column: string) {
  const values = rows.flatMap((row) => row[column]?.toLowerCase() ?? []);
  const pairs = values.flatMap((one) => values.filter((other) => other === one));
  return { values: values.length, squares: pairs.length };
}

async function contentsOfTable(pool) {
  const { rows } = await pool.query('SELECT * FROM people');
  const cellsOf = (row) => Object.entries(row).flatMap(([name, cell]) => (cell ? [[name, [cell]]] : []));
  return {
    rows: rows.length,
    tallies: new Map(PEOPLE.attributes.map(({ name }) => [name, tallyOf(rows, name)])),
    counts: NORMALISED.map((value) => rows.filter(({ surname }) => surname?.toLowerCase() === value).length),
    records: Object.fromEntries(rows.map(({ id, ...row }) => [id, Object.fromEntries(cellsOf(row))])),
  };
}

async function answers(client) {
  const enquiries = NORMALISED.flatMap((surname) => [
    { given: 'Ada', surname, born: '1815-12-10' },
    { given: 'Grace', surname, born: '1906-12-09' },
  ]);
  const found = [];
  for (const enquiry of enquiries) {
    const { status, matches } = await ask(client, enquiry);
    expect(status).toBe('complete');
    found.push(...matches);
  }
  return found;
}

it.each([1, 2, 3])('answers as a fresh index does after the random writes of seed %i', async (seed) => {
  const random = new Random(seed);
  const { url, pool, client } = await smallSite();
  for (let round = 0; round < 12; round++) {
    for (let writes = random.between(1, 30); writes > 0; writes--) {
      await pool.query(...randomWrite(random));
    }
    expect(await contents(client), `round ${round}`).toEqual(await contentsOfTable(pool));
  }

  const fresh = await testSite(url, { ...PEOPLE, name: 'fresh' });
  const expected = await answers(fresh.client);
  expect(expected).not.toEqual([]);
  expect(await answers(client)).toEqual(expected);
  expect(await contents(client)).toEqual(await contents(fresh.client));
});
