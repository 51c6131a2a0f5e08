import { describe, expect, it, vi } from 'vitest';
import { stringify } from 'yaml';
import { accessPlan } from '../../agent/query/access-plan.js';
import { enquireBatch } from '../../coordinator/enquiry/enquire.js';
import { Ledger } from '../../coordinator/enquiry/ledger.js';
import { readEnquiry } from '../../coordinator/enquiry/read-enquiry.js';
import { parseModel } from '../../coordinator/model/parse-model.js';
import { Dice } from '../support/dice.js';
import { testDatabase, testSite } from '../support/site.js';
import { reportedByBruteForce } from './brute-force.js';
import { checkAnswers, EVERY_STRATEGY, withSeed } from './check-answers.js';
import { needsValues, randomModel } from './random-models.js';
import { randomWorld, type World } from './random-tables.js';

// The real plan still runs. It is watched only to show that the cases reach its joins.
vi.mock('../../agent/query/access-plan.js', { spy: true });

/** Models allow up to 3 edits, so some of these depths are too shallow for them, and some deeper than needed. */
const INDEXED_EDITS = [0, 1, 2, 2, 3, 5];

function randomIndexing(dice: Dice) {
  const edits = dice.pick(INDEXED_EDITS);
  return [
    ...(edits > 0 ? [{ kind: 'edit-distance', max: edits }] : []),
    ...(dice.chance(0.6) ? [{ kind: 'jaccard', tokens: 'bigrams', min: 0.5 }] : []),
  ];
}

async function publish(dice: Dice, { attributes, table }: World) {
  const { url, pool } = await testDatabase();
  const columns = table.attributes.map((name) => `${name} text[]`);
  await pool.query(`CREATE TABLE things (id text PRIMARY KEY, ${columns.join(', ')})`);

  const blank = () => dice.pick([null, [], [null], ['', 'NULL']]);
  const rows = table.rows.map(({ id, values }) => ({
    id,
    ...Object.fromEntries(
      table.attributes.map((name) => [name, values[name].length > 0 ? values[name] : blank()]),
    ),
  }));
  await pool.query('INSERT INTO things SELECT * FROM json_populate_recordset(NULL::things, $1)', [
    JSON.stringify(rows),
  ]);

  const mapped = attributes
    .filter(({ name }) => table.attributes.includes(name))
    .map(({ name, type }) => ({ name, type, columns: [name], indexed: randomIndexing(dice) }));
  return testSite(url, { name: 'things', entity: 'record', table: 'things', key: 'id', attributes: mapped });
}

/** Publishes one random table, and asks it a batch under each of several models. Gives the rows reported. */
async function checkTable(seed: string, size, models: number) {
  const dice = new Dice(seed);
  const world = randomWorld(dice, size);
  const { client, logged } = await publish(dice, world);
  const reported = [];

  for (let number = 0; number < models; number++) {
    await withSeed(`${seed}", model "${number}`, async () => {
      const enquiries = dice.several(size.enquiries, size.enquiries, world.randomEnquiry);
      const written = randomModel(dice, world, enquiries, dice.between(2, size.attributes));
      const model = parseModel('model.yaml', stringify(written));
      const records = enquiries.map((enquiry) => readEnquiry(model.entity, enquiry));

      const answers = {};
      for (const strategy of EVERY_STRATEGY) {
        const ledger = new Ledger();
        const findings = await enquireBatch(client, records, { model, strategy, timeoutMs: 200_000 }, ledger);
        answers[strategy] = findings.map(({ matches }) => matches);
        const isFetching = strategy === 'full' || strategy === 'attributes';
        if (isFetching || !needsValues(written)) {
          expect(ledger.disclosed[isFetching ? 'enquiryValues' : 'valuesOfNonMatches'], strategy).toBe(0);
        }
      }
      const expected = enquiries.map((enquiry) => reportedByBruteForce(written, world.table, enquiry));
      checkAnswers(answers, expected, world.table);
      reported.push(...expected.flat());
    });
  }
  expect(logged).toEqual([]);
  return reported;
}

describe('every strategy, over gRPC and Postgres', () => {
  it.each([1, 2, 3, 4])('reports what scoring every row does, on small table %i', async (number) => {
    const size = { attributes: 3 + (number % 4), rows: 20 * number, words: 8, enquiries: 3 };

    const reported = await checkTable(`small table ${number}`, size, 8);

    expect(reported.filter((row) => row.isOnPossibleThreshold).length).toBeGreaterThan(0);
  });

  it('finds nothing in an empty table', async () => {
    expect(await checkTable('empty table', { attributes: 3, rows: 0, words: 4, enquiries: 2 }, 4)).toEqual(
      [],
    );
  });

  it('reports what scoring every row does with a dozen attributes', async () => {
    const reported = await checkTable('wide table', { attributes: 12, rows: 60, words: 5, enquiries: 2 }, 4);

    expect(reported.length).toBeGreaterThan(0);
  });

  it.each([
    [1, 6],
    [2, 4],
  ])('does so where the agent joins predicates, on large table %i', async (number, models) => {
    vi.mocked(accessPlan).mockClear();
    const size = { attributes: 5, rows: 2000, words: 25, enquiries: 10 };

    const reported = await checkTable(`large table ${number}`, size, models);

    const isJoin = ({ predicates }) => predicates.length > 1;
    const plans = vi.mocked(accessPlan).mock.results.map(({ value }) => value);
    const joining = plans.filter((paths) => paths.some(isJoin));
    expect(joining.length).toBeGreaterThan(5);
    expect(joining.filter((paths) => !paths.every(isJoin)).length).toBeGreaterThan(0);
    expect(reported.length).toBeGreaterThan(0);
  });
});
