import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { packComparator } from '../../core/protocol/comparator.js';
import { Followed } from '../../proto/generated/matchtree/v1/agent.js';
import { directClient, step } from '../support/direct-client.js';
import { until } from '../support/processes.js';
import { lastAnswerIn, NO_BUDGETS, openingOf, peopleIn, READS_ALL, startCappedSite } from './capped-site.js';
import { SCALE } from './fuzz.js';
import { copies } from './model-files.js';
import { naming, STATED } from './stated-limits.js';

/** Ten times the gates would pass the limit on codes first. */
const FAR = 5;

const EXACT = packComparator({ kind: 'exact' });
const ONE_EDIT = packComparator({ kind: 'edit-distance', max: 1 });
const define = (term = {}) =>
  step('define', { terms: [{ attribute: 0, value: 'ann', comparators: [EXACT], ...term }] });

/** A request with nothing but a field that no release has. Its tag and length take five bytes. */
function padding(bytes: number) {
  const length = bytes - 5;
  const varint = [0, 7, 14, 21].map((shift) => ((length >> shift) & 0x7f) | (shift < 21 ? 0x80 : 0));
  return Buffer.concat([Buffer.from([(15 << 3) | 2, ...varint]), Buffer.alloc(length)]);
}

/** The first predicates stand for the dataset's attributes. */
const TRIALS = {
  'a message': (size, open) => [{ open }, padding(size)],
  'enquiries in a stream': (size, open) => [
    { open, steps: copies(size, (index) => step('define', {}, index)) },
  ],
  'steps in an enquiry, unless the partner may read rows': (size, open) => [
    { open, steps: copies(size, () => step('define', {})) },
  ],
  'predicates in an enquiry': (size, open, first) => [
    { open, steps: [define({ comparators: copies(size - first, () => EXACT) })] },
  ],
  'gates in an expression': (size, open, first) => [
    { open, steps: [define(), step('select', { gates: [...copies(size - 1, () => 0), 2, 2 * first] })] },
  ],
  'codes in an expression': (size, open, first) => [
    {
      open,
      steps: [define(), step('select', { gates: [2 * (size - 1), ...copies(size - 1, () => 2 * first)] })],
    },
  ],
  'rows in a `Scan`': (rows, open) => [{ open, steps: [step('scan', { rows })] }],
  'edits in a predicate': (max, open) => [{ open, steps: [define({ comparators: [{ ...ONE_EDIT, max }] })] }],
  "characters in a term's value": (size, open) => [{ open, steps: [define({ value: 'a'.repeat(size) })] }],
  "characters in a purpose, or in an investigator's name": (size, open) => [
    { open: { ...open, purpose: 'a'.repeat(size) } },
  ],
};

const CANDIDATES = 'candidates in an answer to `Test` or `Fetch`';

/** A link with a note of this length takes a little under 8,100 bytes. */
const NOTE = 8000;

/** For a size: how many links, with how long a note. Then an answer's size, and how near the limit it comes. */
const FOLLOWS = {
  'links in an answer to `Follow`': [(size) => [size, 1], ({ links }) => links.length],
  'size of an answer to `Follow`': [
    (size) => [Math.floor(size / (NOTE + 100)), NOTE],
    (answer) => Followed.encode(answer).finish().length,
    0.98,
  ],
};

const end = (column: string) => ({ dataset: 'crowd', column });
const crowdSite = () => ({
  sql: `CREATE TABLE crowd AS SELECT id, 'Lee' AS surname
          FROM generate_series(1, ${FAR * STATED.get(CANDIDATES).most}) AS id;
        ALTER TABLE crowd ADD PRIMARY KEY (id);
        CREATE TABLE links (id serial PRIMARY KEY, one integer, other integer, note text)`,
  datasets: { crowd: peopleIn('crowd') },
  relations: {
    knows: { table: 'links', key: 'id', from: end('one'), to: end('other'), attributes: { note: 'note' } },
  },
  partners: {
    reader: {
      budgets: NO_BUDGETS,
      datasets: {
        people: READS_ALL,
        crowd: { ...READS_ALL, reveal: ['surname'], byId: true, follow: ['knows'] },
      },
    },
    partner: { budgets: NO_BUDGETS },
  },
});

function expectRefusal({ status, details }, what: string, most = STATED.get(what).most) {
  expect(STATED.get(what).pastIt, details).toContain(`\`${status}\``);
  expect(details).toMatch(naming(most));
}

// The tests of test/agent try most of these in every run, without a process of their own.
describe.runIf(SCALE > 1)('an agent with a capped heap', () => {
  let site, agent;
  beforeAll(async () => {
    site = await startCappedSite(crowdSite());
    agent = await site.serve();
  });
  afterAll(() => site?.stop());

  async function connect(dataset = 'crowd', partner = 'reader') {
    const direct = directClient(site.addresses[partner]);
    return { ...direct, ...(await openingOf(direct, dataset)) };
  }

  it.each(Object.keys(TRIALS))(
    'takes the stated limit, and names it for five times as much: %s',
    async (what) => {
      const { most } = STATED.get(what);
      const { exchange, open, attributes } = await connect(
        'people',
        what.includes('Scan') ? 'reader' : 'partner',
      );
      const send = (size) => exchange(...TRIALS[what](size, open, attributes.length));

      expectRefusal(await send(FAR * most), what);
      const within = await send(most);
      expect(within.status, within.details).toBe('OK');
    },
  );

  it.each([
    ['test', CANDIDATES, { predicates: [0] }, ({ answered }) => answered],
    ['fetch', CANDIDATES, { attribute: 0 }, ({ codes }) => codes.length],
    ['reveal', 'records in an answer to `Reveal`', { attributes: [0] }, ({ records }) => records.length],
  ])(
    'cuts a %s short at the stated limit, and gives the rest when asked',
    async (kind, what, own, countOf) => {
      const { most } = STATED.get(what);
      const { exchange, open } = await connect();
      const runs = [
        [0, most],
        [0, FAR * most],
        [FAR * most - 7, 7],
      ];
      const steps = runs.map((run) => step(kind, { ...own, candidates: { runs: run } }));

      const { responses, details } = await exchange({
        open,
        steps: [step('select', { gates: [0] }), ...steps],
      });
      const [, ...results] = responses.flatMap((response) => response.results);
      expect(
        results.map(({ answer }) => countOf(answer.value)),
        details,
      ).toEqual([most, most, 7]);
    },
  );

  it.each(Object.keys(FOLLOWS))(
    'gives the stated limit, and names it for five times as much: %s',
    async (what) => {
      const { most } = STATED.get(what);
      const [linksFor, sizeOf, share = 1] = FOLLOWS[what];
      const { exchange, open } = await connect();
      await exchange({ open, steps: [step('find', { id: '1' }), step('reveal', {})] });
      async function follow(size: number) {
        await site.pool.query('DELETE FROM links');
        await site.pool.query(
          `INSERT INTO links (one, other, note) SELECT 1, 1 + generate_series(1, $1::integer), repeat('a', $2)`,
          linksFor(size),
        );
        return exchange({ open, steps: [step('follow', { relation: 'knows', id: '1' })] });
      }

      expectRefusal(await follow(FAR * most), what);
      const within = await follow(most);
      expect(within.status, within.details).toBe('OK');
      expect(sizeOf(lastAnswerIn(within)) / most).toBeGreaterThanOrEqual(share);
    },
  );

  it('serves the stated streams on one connection, and the others when those end', async () => {
    const { most } = STATED.get('streams on one connection');
    const { stream, exchange, open } = await connect();
    // Until it is opened, a stream is not among those served at once.
    const held = copies(most, stream);
    let finished = 0;
    const others = copies((FAR - 1) * most, () => exchange().finally(() => finished++));

    held.at(-1).call.write({ open });
    await until(() => expect(held.at(-1).responses).toHaveLength(1));
    expect((await (await connect()).exchange({ open })).status).toBe('OK');
    expect(finished).toBe(0);

    held.forEach(({ call }) => call.end());
    const outcomes = await Promise.all([...held.map(({ ended }) => ended), ...others]);
    expect(outcomes.map(({ status }) => status)).toEqual(copies(FAR * most, () => 'OK'));
  });

  it('serves the stated streams at once, and names the limit to those that wait in vain', async () => {
    const what = 'streams served at once';
    const { most } = STATED.get(what);
    const { stream, open } = await connect();
    const opened = () => {
      const one = stream();
      one.call.write({ open });
      return one;
    };
    const served = (streams) => streams.filter(({ responses }) => responses.length > 0);

    const [leaving, ...staying] = copies(most, opened);
    await until(() => expect(served([leaving, ...staying])).toHaveLength(most));
    const others = copies((FAR - 1) * most, opened);
    leaving.call.end();
    await until(() => expect(served(others)).toHaveLength(1));
    staying.push(...served(others));
    const keepingOpen = setInterval(() => staying.forEach(({ call }) => call.write({})), 10_000);
    onTestFinished(() => clearInterval(keepingOpen));

    for (const { ended } of others.filter((one) => !staying.includes(one))) {
      expectRefusal(await ended, what);
    }
    staying.forEach(({ call }) => call.end());
    for (const { ended } of staying) {
      expect((await ended).status).toBe('OK');
    }
  });

  it('waits the stated time for a caller to send or read, and no longer', async () => {
    const what = 'waiting for the caller to send or read';
    const { stream, open } = await connect();
    const [slow, silent, deaf] = copies(3, stream);
    slow.call.write({ open });
    silent.call.write({ open });
    // Far more than the buffers between the two ends hold.
    const fetches = copies(2000, () => step('fetch', { attribute: 0 }));
    deaf.call.pause().end({ open, steps: [step('scan', { rows: 2000 }), ...fetches] });

    await sleep(0.9 * 1000 * STATED.get(what).most);
    slow.call.end({ steps: [step('scan', { rows: 1 })] });
    expect(lastAnswerIn(await slow.ended)).toMatchObject({ candidates: 1 });

    expectRefusal(await silent.ended, what);
    const refusals = `SELECT FROM matchtree.audit WHERE entry LIKE '%was idle%'`;
    await until(async () => expect((await site.pool.query(refusals)).rowCount).toBe(2));
    deaf.call.resume();
    expectRefusal(await deaf.ended, what);
  });

  it('lets a busy stream live for a lowered limit, and no longer', async () => {
    const totalSeconds = 10;
    await agent.stop();
    await site.set(['limits'], { totalSeconds });
    agent = await site.serve();
    const { stream, open } = await connect();
    const [brief, endless] = copies(2, stream);
    brief.call.write({ open });
    endless.call.write({ open });
    const asking = setInterval(() => endless.call.write({ steps: [step('scan', { rows: 1 })] }), 200);
    onTestFinished(() => clearInterval(asking));

    await sleep(0.7 * 1000 * totalSeconds);
    brief.call.end({ steps: [step('scan', { rows: 1 })] });
    expect(lastAnswerIn(await brief.ended)).toMatchObject({ candidates: 1 });
    expectRefusal(await endless.ended, 'the life of a stream', totalSeconds);
  });
});
