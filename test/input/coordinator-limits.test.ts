import { afterAll, beforeEach, expect, it } from 'vitest';
import { DescribeResponse } from '../../proto/generated/matchtree/v1/agent.js';
import { startRogueAgent } from '../faults/campaign/rogue-agent.js';
import { joined } from '../support/coordinator.js';
import { testSite } from '../support/site.js';
import { ADA, PEOPLE, smallDatabase, smallSite } from '../support/small-site.js';
import { CappedProcess } from './capped-process.js';
import { SCALE } from './fuzz.js';
import { copies } from './model-files.js';
import { naming, STATED } from './stated-limits.js';

/** A record that agrees in its given name and date of birth is a match. */
const MODEL = {
  version: 1,
  attributes: { given: { type: 'text' }, surname: { type: 'text' }, born: { type: 'date' } },
  prior: 0.001,
  comparisons: ['given', 'born'].map((attribute) => ({
    attribute,
    levels: [
      { comparator: 'exact', m: 0.9, u: 0.001 },
      { m: 0.1, u: 0.999 },
    ],
  })),
};

/** With a value of this length for each of its three attributes, a record takes a little under 24,100 bytes. */
const LONG = { values: ['a'.repeat(8000)] };
const largeRecords = (size: number) => Math.floor(size / 24_100);

const selecting = (candidates: number, answers = {}) => ({ rows: candidates, candidates, answers });
const withDatasets = (datasetsFor) => ({
  description: (description) => ({ ...description, datasets: datasetsFor(description.datasets[0]) }),
});

/** What the site does for any size, and the matches that a coordinator has if it takes that. */
const TRIALS = {
  "bytes in a site's description": [
    (size) => ({
      description(description) {
        const named = (length: number) => ({ ...description, site: 'a'.repeat(length) });
        return named(2 * size - DescribeResponse.encode(named(size)).finish().length);
      },
    }),
    () => 1,
  ],
  "datasets in a site's description": [
    (size) => withDatasets((dataset) => copies(size, (index) => ({ ...dataset, name: `d${index}` }))),
    (size) => size,
  ],
  "attributes in a site's description": [
    (size) =>
      withDatasets(({ attributes, ...dataset }) => {
        // Many more would pass the limit on bytes first.
        const added = copies(Math.min(size, 12_000) - attributes.length, (index) => ({
          ...attributes[0],
          name: `a${index}`,
          revealed: false,
        }));
        return [{ ...dataset, attributes: [...attributes, ...added] }];
      }),
    () => 1,
  ],
  'candidates that a site selects': [
    (size) => selecting(size, { test: ({ answered }) => ({ answered }) }),
    () => 0,
  ],
  'records that a site reveals': [selecting, (size) => size],
  "size of a site's answers": [
    (size) =>
      selecting(largeRecords(size), {
        reveal: ({ records }) => ({
          records: records.slice(0, 100).map((record) => ({ ...record, attributes: [LONG, LONG, LONG] })),
        }),
      }),
    largeRecords,
  ],
};

let capped: CappedProcess;
beforeEach(() => {
  capped = capped?.isAlive ? capped : new CappedProcess();
});
afterAll(() => capped?.stop());

async function ask(address, options = {}) {
  const input = { site: joined(address), model: MODEL, enquiry: ADA, ...options };
  const { value, refusal } = await capped.read('answers', JSON.stringify(input));
  expect(refusal).toBeUndefined();
  return value;
}

function expectMatches(answers, count: number) {
  expect(answers.filter(({ status }) => status !== 'complete')).toEqual([]);
  expect(answers.reduce((sum, { matches }) => sum + matches, 0)).toBe(count);
}

const refusal = (most: number) => [
  { status: 'incomplete', reason: expect.stringMatching(naming(most)), matches: 0 },
];

// test/coordinator/federation/client/allowance.test.ts goes past these in every run, without a capped heap.
it.runIf(SCALE > 1).each(Object.keys(TRIALS))(
  'takes the stated limit from a site, and names it for a little more and for five times as much: %s',
  async (what) => {
    const [lieFor, matchesFor] = TRIALS[what];
    const { most } = STATED.get(what);
    const { authority, address, client } = await smallSite();
    const rogue = await startRogueAgent(
      await authority.certifyAgent('localhost', 1),
      await client.describe({ deadline: Date.now() + 60_000 }),
    );
    const askFor = (size: number) => {
      rogue.lie = lieFor(size);
      return ask({ ...address, address: rogue.address });
    };

    expect(await askFor(5 * most)).toEqual(refusal(most));
    expect(await askFor(Math.ceil(1.01 * most))).toEqual(refusal(most));
    expectMatches(await askFor(most), matchesFor(most));
  },
);

it.runIf(SCALE > 1)(
  'takes the stated values from a function blocker, and names the limit for more',
  async () => {
    const { most } = STATED.get('values that a function blocker keeps');
    const { url, pool } = await smallDatabase();
    await pool.query(`DELETE FROM people;
    INSERT INTO people SELECT n, 'Ada', 'Lee' || n, '1815-12-10' FROM generate_series(1, ${5 * most}) AS n`);
    const { address } = await testSite(url, PEOPLE);

    expect(await ask(address, { keeps: 5 * most })).toEqual(refusal(most));
    expect(await ask(address, { keeps: most + 1 })).toEqual(refusal(most));
    expectMatches(await ask(address, { keeps: most }), most);
  },
);
