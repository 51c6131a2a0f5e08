import assert from 'node:assert/strict';
import { describe, expect, it } from 'vitest';
import { readEnquiry } from '../../coordinator/enquiry/read-enquiry.js';
import { STRATEGIES } from '../../coordinator/enquiry/strategies/strategies.js';
import { parseDraft, parseModel } from '../../coordinator/model/parse-model.js';
import { writeModel } from '../../coordinator/model/write-model.js';
import { askOf } from '../../coordinator/tree/question.js';
import { Dice } from '../support/dice.js';
import { EVERY_STRATEGY, withSeed } from './check-answers.js';
import { MemorySite } from './memory-session.js';
import { passingByBruteForce } from './random-blockers.js';
import { needsValues } from './random-models.js';
import { judgeByRules, judgeByWeights, ORIGIN, randomRules, randomWeighted } from './random-rules.js';
import { randomWorld } from './random-tables.js';

async function checkCase(seed: string, randomModel, judge) {
  const dice = new Dice(seed);
  const rows = dice.between(5, 30);
  const world = randomWorld(dice, { attributes: dice.between(1, 4), rows, words: 6 });
  const enquiries = dice.several(2, 2, world.randomEnquiry);
  const keep = dice.chance(0.1) ? [{ equal: [dice.pick(world.attributes).name] }] : undefined;
  const written = { ...randomModel(dice, world, enquiries[0]), blocker: keep && { keep } };
  const expected = enquiries.map((enquiry) => {
    const passing = keep && passingByBruteForce(keep, world.table, enquiry);
    return judge(written, world.table, enquiry).filter(
      ({ id, decision }) => decision !== 'non-match' && (passing?.has(id) ?? true),
    );
  });

  const { definition } = parseDraft('model.json', JSON.stringify(written));
  const text = writeModel(definition, []);
  assert.deepEqual(parseDraft('model.yaml', text).definition, definition);
  const model = parseModel('model.yaml', text);
  const site = new MemorySite(world.table, dice);
  const answers = {};
  const seenBy = {};
  for (const strategy of EVERY_STRATEGY) {
    const { session, seen } = site.open();
    const questions = enquiries.map((one) =>
      askOf(model, readEnquiry(model.entity, one), session.attributes, ORIGIN),
    );
    answers[strategy] = (await STRATEGIES[strategy](session, questions, [])).map(({ matches }) => matches);
    seenBy[strategy] = seen;
    assert.deepEqual({ [strategy]: answers[strategy] }, { [strategy]: answers['full'] });
    assert.deepEqual(
      { [strategy]: seen.revealed },
      { [strategy]: new Set(expected.flat().map(({ id }) => id)) },
    );
  }

  const groupOf = ({ reasons }) => reasons.find(({ comparison }) => comparison === 'rule group')?.level;
  const inBrief = (list) =>
    list.map((one) => `${one.id} ${one.decision} ${one.probability} ${one.group}`).sort();
  assert.deepEqual(
    answers['full'].map((matches) => inBrief(matches.map((one) => ({ ...one, group: groupOf(one) })))),
    expected.map(inBrief),
  );
  const scale = model.matcher.scaleAt({ rows, tallies: new Map() });
  for (const { decision, weight, reasons } of answers['full'].flat()) {
    const explained = reasons.reduce((sum, reason) => sum + reason.weight, 0);
    assert(Math.abs(explained - weight) < 1e-9, `reasons add up to ${explained}, not ${weight}`);
    assert(scale.start + weight >= scale[decision] - 1e-9, `a ${decision} ends short of its threshold`);
  }
  assert(needsValues(written) || seenBy['auto'].fetches === 0, 'auto fetched a value');

  const reported = expected.flat();
  return {
    match: reported.some(({ decision }) => decision === 'match'),
    possible: reported.some(({ decision }) => decision === 'possible'),
    onThreshold: reported.some(({ probability }) => probability === written.thresholds.possible),
    blocked: reported.length > 0 && keep !== undefined,
    rowsLeftUnlisted: reported.length > 0 && seenBy['auto'].selected < rows,
  };
}

describe('every strategy, with a hand-written model', () => {
  it.each([
    { name: 'rules', cases: 200, randomModel: randomRules, judge: judgeByRules },
    { name: 'weighted similarities', cases: 50, randomModel: randomWeighted, judge: judgeByWeights },
  ])('reports what judging every row does: $name', async ({ name, cases, randomModel, judge }) => {
    const tally = {};
    for (let number = 0; number < cases; number++) {
      const seed = `${name} ${number}`;
      await withSeed(seed, async () => {
        for (const [feature, isPresent] of Object.entries(await checkCase(seed, randomModel, judge))) {
          tally[feature] = (tally[feature] ?? 0) + Number(isPresent);
        }
      });
    }

    const shares = { match: 0.4, possible: 0.2, onThreshold: 0.3, blocked: 0.02, rowsLeftUnlisted: 0.15 };
    for (const [feature, share] of Object.entries(shares)) {
      expect.soft(tally[feature], `cases with ${feature}`).toBeGreaterThanOrEqual(share * cases);
    }
  });
});
