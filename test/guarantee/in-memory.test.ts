import { describe, expect, it } from 'vitest';
import { Dice } from '../support/dice.js';
import { askInMemory } from './ask-in-memory.js';
import { withSeed } from './check-answers.js';
import { toNumber } from './fractions.js';
import { MemorySite } from './memory-session.js';
import { randomModel } from './random-models.js';
import { randomWorld } from './random-tables.js';

/** Runs the cases, and counts those that had each feature, so that a tame generator cannot pass unnoticed. */
async function checkCases(family: string, cases: number, sizeOf) {
  const tally = {};
  for (let number = 0; number < cases; number++) {
    const seed = `${family} ${number}`;
    await withSeed(seed, async () => {
      const dice = new Dice(seed);
      const size = sizeOf(dice);
      const world = randomWorld(dice, size);
      const enquiries = dice.several(1, size.enquiries, world.randomEnquiry);
      const model = randomModel(dice, world, enquiries, size.comparisons);
      const site = new MemorySite(world.table, dice);
      const outcome = await askInMemory(model, world.table, enquiries, () => site.open());
      for (const [feature, isPresent] of Object.entries(featuresOf(world, outcome))) {
        tally[feature] = (tally[feature] ?? 0) + (isPresent ? 1 : 0);
      }
    });
  }
  return tally;
}

function featuresOf({ table, attributes }, { expected, seenBy }) {
  const reported = expected.flat();
  const reasons = reported.flatMap((row) => row.reasons);
  return {
    match: reported.some((row) => row.decision === 'match'),
    possible: reported.some((row) => row.decision === 'possible'),
    nothingFound: table.rows.length > 0 && expected.some((rows) => rows.length === 0),
    tieOnMatch: reported.some((row) => row.isOnMatchThreshold),
    tieOnPossible: reported.some((row) => row.isOnPossibleThreshold),
    scanNeeded: reported.some((row) => row.reasons.every((reason) => !reason.isAgreement)),
    rowsLeftUnlisted: reported.length > 0 && seenBy.auto.selected < expected.length * table.rows.length,
    superset: seenBy.concurrent.selected > reported.length,
    reportedDespiteMissing: reasons.some((reason) => reason.level === 'missing'),
    disagreementRewarded: reasons.some((reason) => !reason.isAgreement && toNumber(reason.ratio) > 1),
    agreementPenalised: reasons.some((reason) => reason.isAgreement && toNumber(reason.ratio) < 1),
    uniqueValue: reasons.some((reason) => reason.rowsWithValue === 1),
    dominantValue:
      table.rows.length >= 10 && reasons.some((one) => one.rowsWithValue >= 0.8 * table.rows.length),
    countedTogether: reasons.some((reason) => reason.countedWith !== undefined),
    comparedHere: reported.length > 0 && seenBy.auto.fetches > 0,
    looseCounts: seenBy.auto.looseCounts > 0,
    attributeLacking: table.attributes.length < attributes.length,
    emptyTable: table.rows.length === 0,
  };
}

function expectAtLeast(tally, floors) {
  for (const [feature, floor] of Object.entries(floors)) {
    expect.soft(tally[feature], `cases with ${feature}`).toBeGreaterThanOrEqual(floor);
  }
}

describe('every strategy, against a site in memory', () => {
  it('reports and explains what scoring every row does, and discloses no more than it should', async () => {
    const tally = await checkCases('small', 2000, (dice) => ({
      attributes: dice.between(1, 5),
      comparisons: dice.between(1, 4),
      rows: dice.chance(0.03) ? 0 : dice.between(1, 24),
      words: 8,
      enquiries: 3,
    }));

    expectAtLeast(tally, {
      match: 800,
      possible: 300,
      nothingFound: 300,
      tieOnMatch: 500,
      tieOnPossible: 500,
      scanNeeded: 200,
      rowsLeftUnlisted: 300,
      reportedDespiteMissing: 400,
      disagreementRewarded: 150,
      agreementPenalised: 200,
      uniqueValue: 100,
      dominantValue: 20,
      countedTogether: 100,
      comparedHere: 50,
      looseCounts: 600,
      attributeLacking: 150,
      emptyTable: 30,
    });
  });

  it('does so where rows are too many for one agreement to narrow them', async () => {
    const tally = await checkCases('long', 60, (dice) => ({
      attributes: dice.between(3, 6),
      comparisons: dice.between(3, 6),
      rows: dice.between(150, 400),
      words: 12,
      enquiries: 2,
    }));

    expectAtLeast(tally, { match: 25, possible: 10, tieOnPossible: 20, rowsLeftUnlisted: 15 });
  });

  it('does so with so many comparisons that `concurrent` selects a superset', async () => {
    const tally = await checkCases('wide', 60, (dice) => ({
      attributes: dice.between(8, 12),
      comparisons: dice.between(9, 14),
      rows: dice.between(15, 40),
      words: 5,
      enquiries: 2,
    }));

    expectAtLeast(tally, { match: 25, superset: 15, tieOnPossible: 10 });
  });
});
