import assert from 'node:assert/strict';
import { describe, expect, it } from 'vitest';
import { grantEverything } from '../../agent/policy/policy.js';
import { blockPairs } from '../../coordinator/training/blocking/block-pairs.js';
import { questionsAt } from '../../coordinator/enquiry/enquire.js';
import { Ledger } from '../../coordinator/enquiry/ledger.js';
import { readEnquiry } from '../../coordinator/enquiry/read-enquiry.js';
import { STRATEGIES } from '../../coordinator/enquiry/strategies/strategies.js';
import { explainRecord } from '../../coordinator/enquiry/why-not.js';
import { comparatorsToIndex, modelOf } from '../../coordinator/model/model.js';
import { parseDraft } from '../../coordinator/model/parse-model.js';
import { writeModel } from '../../coordinator/model/write-model.js';
import { Dice } from '../support/dice.js';
import { answerOf, answerOfEveryStrategy } from '../support/model-site.js';
import { testDatabase, testSite } from '../support/site.js';
import { reportedByBruteForce } from './brute-force.js';
import { checkAnswers, EVERY_STRATEGY, withSeed } from './check-answers.js';
import { MemorySite } from './memory-session.js';
import { passingByBruteForce, randomBlockers } from './random-blockers.js';
import { randomModel } from './random-models.js';
import { randomWorld } from './random-tables.js';

async function forEachCase(family: string, cases: number, check) {
  for (let number = 0; number < cases; number++) {
    const seed = `${family} ${number}`;
    await withSeed(seed, async () => {
      const dice = new Dice(seed);
      const world = randomWorld(dice, {
        attributes: dice.between(1, 4),
        rows: dice.between(0, 40),
        words: 8,
      });
      const enquiries = dice.several(1, 3, world.randomEnquiry);
      const keep = randomBlockers(dice, world);
      const written = { ...randomModel(dice, world, enquiries, dice.between(1, 3)), blocker: { keep } };
      await check({
        dice,
        world,
        enquiries,
        written,
        definition: parseDraft('model.json', JSON.stringify(written)).definition,
        passing: enquiries.map((enquiry) => passingByBruteForce(keep, world.table, enquiry)),
        site: new MemorySite(world.table, dice),
      });
    });
  }
}

/** The matches of each enquiry, and what crossed the wire. */
async function ask(site: MemorySite, model, enquiries, strategy) {
  const { session, seen } = site.open();
  const records = enquiries.map((enquiry) => readEnquiry(model.entity, enquiry));
  const open = { ...session, readable: session.attributes };
  const { questions, read } = await questionsAt(open, model, records, strategy);
  const findings = await STRATEGIES[strategy](open, questions, [...session.attributes], read);
  return { matches: findings.map(({ matches }) => matches), seen };
}

/** Its weights are in any order, so that a row may be reported without agreeing in anything. */
function randomLearned(dice: Dice, { entity, columns, blocker }) {
  const features = entity.attributes.map(({ name }) => ({
    attribute: name,
    comparator: { kind: 'edit-distance', max: 1 },
    cuts: [0, 1, 3],
  }));
  const weights = features.map(() => dice.several(5, 5, () => dice.between(-2_000_000, 3_000_000)));
  const classifier = { kind: 'additive', weights, calibration: { slope: 1, offset: 0 }, start: 0 };
  const thresholds = { match: 0.8, possible: 0.5 };
  return {
    kind: 'learned',
    matcher: 'naive-bayes',
    entity,
    columns,
    thresholds,
    features,
    classifier,
    blocker,
  };
}

describe('a model with a blocker', () => {
  it('reports, under every strategy, what scoring the rows that pass does', async () => {
    const rows = { kept: 0, dropped: 0 };
    await forEachCase('blocked', 250, async ({ world, enquiries, written, definition, passing, site }) => {
      const reported = enquiries.map((enquiry) => reportedByBruteForce(written, world.table, enquiry));
      const expected = reported.map((own, index) => own.filter(({ id }) => passing[index].has(id)));
      const answers = {};
      for (const strategy of EVERY_STRATEGY) {
        answers[strategy] = (await ask(site, modelOf(definition), enquiries, strategy)).matches;
      }
      checkAnswers(answers, expected, world.table);
      rows.kept += expected.flat().length;
      rows.dropped += reported.flat().length - expected.flat().length;
    });
    expect(Math.min(rows.kept, rows.dropped)).toBeGreaterThan(300);
  });

  it('does so when it is learned, and lists no row that fails a blocker which a site can be asked', async () => {
    let reported = 0;
    await forEachCase('learned', 100, async ({ dice, enquiries, written, definition, passing, site }) => {
      const learned = randomLearned(dice, definition);
      const unblocked = await ask(site, modelOf({ ...learned, blocker: undefined }), enquiries, 'full');
      const expected = unblocked.matches.map((own, index) => own.filter(({ id }) => passing[index].has(id)));
      for (const strategy of EVERY_STRATEGY) {
        const { matches, seen } = await ask(site, modelOf(learned), enquiries, strategy);
        assert.deepEqual({ [strategy]: matches }, { [strategy]: expected });
        if (strategy !== 'identifiers' && !/prepare|swapped|oneValue/.test(JSON.stringify(written.blocker))) {
          assert(seen.selected <= passing.reduce((sum, ids) => sum + ids.size, 0), `${strategy} listed more`);
        }
      }
      reported += expected.flat().length;
    });
    expect(reported).toBeGreaterThan(300);
  });

  it('passes the same pairs in memory, also after a trip through its file', async () => {
    await forEachCase('pairs', 150, ({ world: { table }, enquiries, definition, passing }) => {
      const { entity, blocker } = parseDraft('saved.yaml', writeModel(definition, [])).definition;
      const published = ({ values }) =>
        Object.fromEntries(table.attributes.map((name) => [name, values[name]]));
      const candidates = blockPairs(blocker, {
        left: enquiries.map((enquiry) => readEnquiry(entity, enquiry)),
        right: table.rows.map((row) => readEnquiry(entity, published(row))),
      });
      assert.deepEqual(
        candidates.map((rows) => Array.from(rows, (row) => table.rows[row].id)),
        passing.map((ids) => table.rows.map(({ id }) => id).filter((id) => ids.has(id))),
      );
    });
  });
});

describe('a blocker, over gRPC and Postgres', () => {
  const FILE = `
version: 1
attributes: { title: { type: text }, brand: { type: text } }
prior: 0.5
comparisons:
  - { attribute: brand, levels: [{ comparator: exact, m: 0.9, u: 0.001 }, { m: 0.1, u: 0.999 }] }
`;
  const definitionWith = (keep: string) =>
    parseDraft('model.yaml', `${FILE}blocker: { keep: [${keep}] }`).definition;
  const KETTLE = { title: 'steel kettle', brand: 'acme' };
  const idsIn = ({ matches }) => matches.map(({ id }) => id);

  async function publish(access: 'read' | 'compare') {
    const { url, pool } = await testDatabase();
    await pool.query(`CREATE TABLE things (id text PRIMARY KEY, title text, brand text);
      INSERT INTO things VALUES ('1', 'steel kettles', 'acme'), ('2', 'steel toaster', 'acme'),
        ('3', 'garden hose', 'acme'), ('4', 'steel kettles', 'other'), ('5', NULL, 'acme')`);
    const attributes = ['title', 'brand'].map((name) => ({
      name,
      type: 'text',
      columns: [name],
      indexed: [],
    }));
    const dataset = { name: 'things', entity: 'record', table: 'things', key: 'id', attributes };
    const policy = grantEverything('test partner', [dataset]);
    policy.partners[0].grants.things.access.title = access;
    return testSite(url, dataset, { policy });
  }

  it('gives one answer under every strategy, and says why a record was dropped', async () => {
    const { client } = await publish('read');
    const definition = definitionWith('{ topK: title, k: 1 }');
    const model = modelOf(definition);
    const keeps = (title, enquiry) => title.length < enquiry.get('title')[0].length;
    const byFunction = modelOf({ ...definition, blocker: { kind: 'function', attribute: 'title', keeps } });

    const answer = await answerOfEveryStrategy(client, model, KETTLE);
    expect(idsIn(answer)).toEqual(['1']);
    expect(answer.matches[0].reasons.map(({ comparison }) => comparison)).toEqual(['brand']);
    expect(idsIn(await answerOfEveryStrategy(client, byFunction, KETTLE))).toEqual(['3']);

    const enquiry = readEnquiry(model.entity, KETTLE);
    const { records } = await explainRecord(
      client,
      enquiry,
      { id: '2' },
      { model, reveal: [] },
      new Ledger(),
    );
    expect(records).toMatchObject([
      {
        decision: 'non-match',
        probability: 0,
        reasons: [{ level: 'exact' }, { comparison: 'blocker', level: 'not passed' }],
      },
    ]);
    const [{ weight, reasons }] = records;
    expect(weight).toBeCloseTo(reasons[0].weight + reasons[1].weight);

    // The titles that the blocker reads are not fetched again.
    const fetched = async (keep: string) =>
      (await answerOf(client, modelOf(definitionWith(keep)), KETTLE, 'full')).ledger.disclosed;
    expect(await fetched('{ topK: title, k: 1 }')).toEqual(
      await fetched('{ rule: { attribute: title, comparator: edit-distance, max: 1 } }'),
    );
  });

  it('is refused before anything is spent if it must read what may only be compared, unlike a rule', async () => {
    const { client } = await publish('compare');
    const model = modelOf(definitionWith('{ sortedNeighbourhood: title }'));

    const answer = await answerOf(client, model, KETTLE);

    expect(answer).toMatchObject({ status: 'incomplete', matches: [] });
    expect(answer.reason).toContain('blocker (3 on each side in sorted title) needs to read "title"');
    expect(Object.values(answer.ledger.disclosed).filter((count) => count > 0)).toEqual([]);
    expect(idsIn(await answerOf(client, modelOf(definitionWith('{ shared: title }')), KETTLE))).toEqual([
      '1',
      '2',
    ]);
  });

  it('is all that a site need index for a learned model', () => {
    const learned = randomLearned(new Dice('index'), definitionWith('{ equal: title }'));

    expect(comparatorsToIndex(modelOf(learned), 'title')).toEqual([{ kind: 'exact' }]);
    expect(comparatorsToIndex(modelOf(learned), 'brand')).toEqual([]);
  });
});
