import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { noUsage } from '../../agent/policy/spending.js';
import { parseModel } from '../../coordinator/model/parse-model.js';
import { packComparator } from '../../core/protocol/comparator.js';
import { directClient, step } from '../support/direct-client.js';
import { NO_BUDGETS, openingOf, peopleIn, READS_ALL, startCappedSite } from './capped-site.js';
import { SCALE } from './fuzz.js';
import { copies } from './model-files.js';
import { naming, STATED } from './stated-limits.js';

const MOST_ALIKE = STATED.get('`mostAlike`').most;

/** How many rows have each surname. */
const FAMILIES = { Few: MOST_ALIKE, More: MOST_ALIKE + 1, Dozens: 20 * MOST_ALIKE, Legion: 60_000 };

const ROWS_A_STEP = 1000;
const EXACT = packComparator({ kind: 'exact' });

/** Steps of one kind, which between them are about `size` rows. */
const about = (kind: string, own: object) => (size: number) => [
  step('scan', { rows: ROWS_A_STEP }),
  ...copies(Math.ceil(size / ROWS_A_STEP), (index) =>
    step(kind, { ...own, candidates: { runs: [0, Math.min(ROWS_A_STEP, size - index * ROWS_A_STEP)] } }),
  ),
];

/** The steps that use exactly so much, and an investigator's enquiry that uses more than one enquiry may. */
const MEASURES = {
  enquiries: [(size) => copies(size, (index) => step('define', {}, index)), { surname: 'Few' }],
  predicates: [
    (size) => [
      step('define', { terms: [{ attribute: 0, value: 'few', comparators: copies(size, () => EXACT) }] }),
    ],
    { surname: 'Few', others: [{ attribute: 'surname', in: copies(400, (index) => `name${index}`) }] },
  ],
  candidates: [(rows) => [step('scan', { rows })], { surname: 'Legion' }],
  answers: [about('test', { predicates: [0] }), { surname: 'Legion' }],
  values: [about('fetch', { attribute: 0 }), { surname: 'Few', strategy: 'full' }],
  reveals: [about('reveal', {}), { surname: 'Dozens' }],
};

/** Each budget has a partner, which is held to that one alone. Of a day's, all but a hundredth is spent. */
const BUDGETS = [...STATED].flatMap(([what, { most }]) => {
  const [, setting, span, measure = 'enquiries'] =
    /^`(enquiriesPerMinute|(perEnquiry|perDay)\.(\w+))`$/.exec(what) ?? [];
  if (setting === undefined) {
    return [];
  }
  const budgets = structuredClone(NO_BUDGETS);
  Reflect.deleteProperty(budgets[span] ?? budgets, span === undefined ? setting : measure);
  const partner = setting.replace('.', '-').toLowerCase();
  return { setting, partner, span, measure, most, budgets, left: span === 'perDay' ? most / 100 : most };
});

/** A stream holds no more. */
const MOST_ENQUIRIES = STATED.get('enquiries in a stream').most;

// test/e2e/policy.test.ts tries lowered budgets in every run.
describe.runIf(SCALE > 1)('an agent with a capped heap and the usual policy', () => {
  let site;
  beforeAll(async () => {
    const granted = (crowd, budgets) => ({ datasets: { crowd }, budgets });
    const surnames = Object.entries(FAMILIES).map(
      ([surname, rows]) => `INSERT INTO crowd (surname) SELECT '${surname}' FROM generate_series(1, ${rows})`,
    );
    site = await startCappedSite({
      sql: `CREATE TABLE crowd (id serial PRIMARY KEY, surname text); ${surnames.join('; ')}`,
      datasets: { crowd: peopleIn('crowd') },
      partners: {
        usual: granted({ attributes: { '*': 'compare' } }, NO_BUDGETS),
        ...Object.fromEntries(BUDGETS.map(({ partner, budgets }) => [partner, granted(READS_ALL, budgets)])),
      },
    });
    // An agent never goes back in time, so no new minute or day begins during the trials.
    const minute = Math.floor(Date.now() / 60_000) + 24 * 60;
    for (const { partner, measure, most, left } of BUDGETS) {
      const inDay = { ...noUsage(), [measure]: most - left };
      const spent = { day: Math.floor(minute / (24 * 60)), inDay, minute, enquiriesInMinute: 0 };
      await site.pool.query('INSERT INTO matchtree.spending VALUES ($1, $2)', [partner, spent]);
    }
    await site.serve();
  });
  afterAll(() => site?.stop());

  async function ask(partner: string, { surname, others = [], strategy = 'auto' }) {
    const rules = [{ name: 'the rule', decision: 'match', or: [{ exact: 'surname' }, ...others] }];
    const model = parseModel(
      'model',
      JSON.stringify({ version: 1, entity: 'person', matcher: 'rules', rules }),
    );
    const [answer] = await site.ask(partner, { surname }, { dataset: 'crowd', model, strategy });
    return answer;
  }

  it('reveals records of which the stated number are alike, and withholds them if there are more', async () => {
    for (const surname of ['Few', 'More', 'Dozens']) {
      const { matches, reason } = await ask('usual', { surname });
      expect(
        matches.map(({ id }) => id === ''),
        reason,
      ).toEqual(copies(FAMILIES[surname], () => FAMILIES[surname] > MOST_ALIKE));
    }
  });

  it.each(BUDGETS)(
    'gives all of the stated budget, and names it for one more and for five times as much: $setting',
    async ({ partner, span, measure, most, left }) => {
      const [stepsFor, enquiry] = MEASURES[measure];
      const direct = directClient(site.addresses[partner]);
      const { open } = await openingOf(direct, 'crowd');
      const spend = (size: number) => direct.exchange({ open, steps: stepsFor(size) });

      // A refused request uses up its enquiries, so this comes first.
      const within = await spend(left);
      expect(within.status, within.details).toBe('OK');
      const far = measure === 'enquiries' ? MOST_ENQUIRIES : 5 * left;
      for (const size of [span === 'perEnquiry' ? most + 1 : 1, far]) {
        expect(await spend(size)).toMatchObject({
          status: 'RESOURCE_EXHAUSTED',
          details: expect.stringMatching(naming(most)),
        });
      }
      expect(await ask(partner, enquiry)).toMatchObject({
        status: 'incomplete',
        reason: expect.stringMatching(naming(most)),
        matches: [],
      });
    },
  );
});
