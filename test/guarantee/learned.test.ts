import assert from 'node:assert/strict';
import { describe, expect, it } from 'vitest';
import { readEnquiry } from '../../coordinator/enquiry/read-enquiry.js';
import { STRATEGIES } from '../../coordinator/enquiry/strategies/strategies.js';
import { LEARNED_MATCHERS } from '../../coordinator/model/learned/definition.js';
import { parseModel } from '../../coordinator/model/parse-model.js';
import { writeModel } from '../../coordinator/model/write-model.js';
import { askOf } from '../../coordinator/tree/question.js';
import { Dice } from '../support/dice.js';
import { EVERY_STRATEGY, withSeed } from './check-answers.js';
import { MemorySite } from './memory-session.js';
import { randomLearned, reportedByLearned } from './random-learned.js';
import { randomWorld } from './random-tables.js';

const CASES = 20;

async function checkCase(matcher, seed: string) {
  const dice = new Dice(seed);
  const rows = dice.chance(0.1) ? 100 : dice.between(5, 30);
  const world = randomWorld(dice, { attributes: dice.between(1, 4), rows, words: 8 });
  const enquiries = dice.several(2, 3, world.randomEnquiry);
  const definition = randomLearned(dice, world, matcher, enquiries[0]);
  const expected = enquiries.map((enquiry) => reportedByLearned(definition, world.table, enquiry));

  const model = parseModel('model.yaml', writeModel(definition, []));
  const site = new MemorySite(world.table, dice);
  const answers = {};
  const seenBy = {};
  for (const strategy of EVERY_STRATEGY) {
    const { session, seen } = site.open();
    const questions = enquiries.map((one) =>
      askOf(model, readEnquiry(model.entity, one), session.attributes),
    );
    const findings = await STRATEGIES[strategy](session, questions, []);
    answers[strategy] = findings.map(({ matches }) => matches);
    seenBy[strategy] = seen;
    assert.deepEqual({ [strategy]: answers[strategy] }, { [strategy]: answers['full'] });
  }

  const inBrief = (list) => list.map(({ id, decision, weight }) => `${id} ${decision} ${weight}`).sort();
  assert.deepEqual(answers['full'].map(inBrief), expected.map(inBrief));
  for (const { weight, reasons } of answers['full'].flat()) {
    const explained = reasons.reduce((sum, reason) => sum + reason.weight, 0);
    assert(Math.abs(explained - weight) < 1e-6, `reasons add up to ${explained}, not ${weight}`);
  }

  const reported = expected.flat();
  const isFound = reported.length > 0;
  return {
    match: reported.some(({ decision }) => decision === 'match'),
    possible: reported.some(({ decision }) => decision === 'possible'),
    onThreshold: reported.some(({ isOnThreshold }) => isOnThreshold),
    despiteMissing: reported.some(({ lacksValue }) => lacksValue),
    imputed: isFound && definition.features.some(({ missingAs }) => missingAs !== undefined),
    ranked: isFound && definition.rank !== undefined,
    rowsLeftUnlisted: isFound && seenBy['identifiers'].selected < enquiries.length * rows,
  };
}

describe('every strategy, with a learned model', () => {
  it.each(LEARNED_MATCHERS)('reports what scoring every row does: %s', async (matcher) => {
    const tally = {};
    for (let number = 0; number < CASES; number++) {
      const seed = `${matcher} ${number}`;
      await withSeed(seed, async () => {
        for (const [feature, isPresent] of Object.entries(await checkCase(matcher, seed))) {
          tally[feature] = (tally[feature] ?? 0) + Number(isPresent);
        }
      });
    }

    const floors = {
      match: 12,
      possible: 2,
      onThreshold: 8,
      despiteMissing: 5,
      imputed: 2,
      ranked: 2,
      rowsLeftUnlisted: 5,
    };
    for (const [feature, floor] of Object.entries(floors)) {
      expect.soft(tally[feature], `cases with ${feature}`).toBeGreaterThanOrEqual(floor);
    }
  });
});
