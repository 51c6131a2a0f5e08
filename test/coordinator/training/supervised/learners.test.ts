import { describe, expect, it } from 'vitest';
import { calibratedScore, evaluatorOf } from '../../../../coordinator/model/classifiers/evaluator.js';
import { readClassifier } from '../../../../coordinator/model/classifiers/read-classifier.js';
import { LEARNED_MATCHERS } from '../../../../coordinator/model/learned/definition.js';
import {
  calibrated,
  calibrationFor,
} from '../../../../coordinator/training/supervised/learners/calibrate.js';
import { fit } from '../../../../coordinator/training/supervised/learners/learners.js';
import { fitLogistic } from '../../../../coordinator/training/supervised/learners/logistic.js';
import { voteOf } from '../../../../coordinator/training/supervised/learners/vote.js';
import { Dice } from '../../../support/dice.js';

const MATCHERS = LEARNED_MATCHERS.filter((matcher) => matcher !== 'voting');
const MISSING = 5;
const FEATURES = ['name', 'name', 'town', 'code'].map((attribute) => ({
  attribute,
  levels: 6,
  similarities: [1, 0.8, 0.6, 0.4, 0],
}));

const probabilityOf = (score: number) => 1 / (1 + 2 ** (-score / 1e6));

function tableOf(pairs: number[][], isMatch: (pair: number[]) => boolean) {
  const columns = FEATURES.map((_, feature) => Uint8Array.from(pairs, (pair) => pair[feature]));
  return { columns, labels: Uint8Array.from(pairs, (pair) => Number(isMatch(pair))), features: FEATURES };
}

function fitted(matcher, pairs: number[][], isMatch: (pair: number[]) => boolean, seed = 1) {
  return fit(matcher, tableOf(pairs, isMatch), Int32Array.from(pairs.keys()), seed);
}

function randomPairs(dice: Dice, count: number, last = MISSING - 1) {
  return dice.several(count, count, () => FEATURES.map(() => dice.between(0, last)));
}

/** The share of new pairs on which a fit follows the rule, though one label in thirty was wrong. */
function agreementWith(rule: (pair: number[]) => boolean, matcher, last?: number) {
  const dice = new Dice('planted');
  const noisy = (pair) => rule(pair) !== dice.chance(0.033);
  const evaluator = evaluatorOf(fitted(matcher, randomPairs(dice, 1200, last), noisy));
  return randomPairs(dice, 500, last).filter((pair) => evaluator.score(pair) > 0 === rule(pair)).length / 500;
}

describe.each(MATCHERS)('%s', (matcher) => {
  it('recovers a planted sum of two features', () => {
    expect(agreementWith((pair) => pair[0] + pair[2] <= 3, matcher)).toBeGreaterThan(0.94);
  });

  it('learns on which side a missing value belongs', () => {
    expect(agreementWith((pair) => pair[0] <= 1 || pair[0] === MISSING, matcher, MISSING)).toBeGreaterThan(
      0.98,
    );
  });

  it('stays short of certainty on 60 separable pairs, and gives no credit to what it has not seen', () => {
    const pairs = Array.from({ length: 60 }, (_, row) => [row < 15 ? 0 : 4, 2, 2, MISSING]);
    const evaluator = evaluatorOf(fitted(matcher, pairs, (pair) => pair[0] === 0));
    const chanceAt = (level: number) => probabilityOf(evaluator.score([level, 2, 2, MISSING]));

    expect(probabilityOf(evaluator.start)).toBeCloseTo(0.25, 1);
    expect(chanceAt(0)).toSatisfy((chance) => chance > 0.7 && chance < 0.9999);
    expect(chanceAt(4)).toSatisfy((chance) => chance < 0.1 && chance > 0.0001);
    for (const unseen of [1, 3, MISSING]) {
      expect(chanceAt(unseen)).toSatisfy((chance) => chance >= chanceAt(4) && chance <= chanceAt(0));
    }
    expect(chanceAt(1)).toBeGreaterThan(chanceAt(3));
    const [decisive, ...idle] = evaluator.explain([0, 2, MISSING, MISSING]);
    expect(Math.max(...idle.map(Math.abs))).toBeLessThan(decisive / 10);
  });

  it('gives a sound classifier from no pairs, one pair, or pairs of one kind', () => {
    for (const [count, label] of [
      [0, false],
      [1, true],
      [30, true],
      [30, false],
    ] as const) {
      const classifier = fitted(matcher, randomPairs(new Dice('few'), count), () => label);
      expect(readClassifier(JSON.parse(JSON.stringify(classifier)), [6, 6, 6, 6])).toEqual(classifier);
      expect(evaluatorOf(classifier).score([2, 2, 2, 2]) > 0).toBe(label);
    }
  });

  it('depends only on its seed and the rows that it is given', () => {
    const pairs = randomPairs(new Dice('rows'), 160, MISSING);
    const rule = (pair) => pair[0] + pair[1] < 4;
    const rows = Int32Array.from({ length: 80 }, (_, row) => 80 + row);

    expect(fit(matcher, tableOf(pairs, rule), rows, 7)).toEqual(fitted(matcher, pairs.slice(80), rule, 7));
  });
});

it.each(['decision-tree', 'random-forest', 'boosted-trees', 'network'])(
  '%s recovers a rule that no sum can',
  (matcher) => {
    const rule = (pair) => (pair[0] <= 1 && pair[1] <= 1) || (pair[2] <= 1 && pair[3] <= 1);
    expect(agreementWith(rule, matcher)).toBeGreaterThan(
      Math.max(0.9, agreementWith(rule, 'logistic-regression') + 0.03),
    );
  },
);

it('gives a vote the mean log-odds of its members', () => {
  const pairs = randomPairs(new Dice('vote'), 100);
  const members = ['naive-bayes', 'decision-tree'].map((one) => fitted(one, pairs, (pair) => pair[0] < 2));
  const [vote, one, other] = [voteOf(members), ...members].map((own) => evaluatorOf(own).score(pairs[0]));

  expect(Math.abs(vote - (one + other) / 2)).toBeLessThanOrEqual(0.5);
});

describe('calibration', () => {
  it('recovers known probabilities from scores that are shifted and too sure', () => {
    const dice = new Dice('platt');
    const truths = dice.several(20_000, 20_000, () => dice.between(-6e6, 4e6));
    const labels = truths.map((truth) => Number(dice.chance(probabilityOf(truth))));
    const distorted = (truth: number) => 3 * truth + 5e6;
    const calibration = calibrationFor(truths.map(distorted), labels);

    for (const truth of [-4e6, -1e6, 0, 3e6]) {
      const found = probabilityOf(calibratedScore(distorted(truth), calibration));
      expect(Math.abs(found - probabilityOf(truth))).toBeLessThan(0.015);
    }
  });

  it("gives separable scores Platt's targets", () => {
    const calibration = calibrationFor([9e6, 9e6, 9e6, -9e6, -9e6], [1, 1, 1, 0, 0]);

    expect(probabilityOf(calibratedScore(9e6, calibration))).toBeCloseTo(4 / 5, 4);
    expect(probabilityOf(calibratedScore(-9e6, calibration))).toBeCloseTo(1 / 4, 4);
  });

  it.each([[[5e6, 5e6, 5e6, 5e6]], [[-1e6, -1e6, 1e6, 1e6]]])('never turns the order round: %j', (scores) => {
    const calibration = calibrationFor(scores, [1, 1, 0, 0]);

    expect(calibration.slope).toBeGreaterThan(0);
    expect(probabilityOf(calibratedScore(scores[0], calibration))).toBeCloseTo(0.5, 2);
  });

  it('is applied on top of what a classifier already has', () => {
    const pairs = randomPairs(new Dice('again'), 100);
    const classifier = fitted('linear-svm', pairs, (pair) => pair[0] < 2);
    const [before, after] = [classifier, calibrated(classifier, { slope: 0.5, offset: 1e6 })].map(
      evaluatorOf,
    );

    expect(Math.abs(after.score(pairs[0]) - (before.score(pairs[0]) / 2 + 1e6))).toBeLessThan(2);
  });
});

it('fits dense logistic regression in bits, sharing a weight between columns that are the same', () => {
  const inputs = [0, 1, 2, 3].flatMap((first) => [0, 1].map((second) => [first, second, second]));
  const labels = inputs.map(([first, second]) => probabilityOf((-3 + 1.5 * first - 2 * second) * 1e6));
  const { bias, weights } = fitLogistic(inputs, labels, 0);

  expect([bias, ...weights]).toEqual([-3, 1.5, -1, -1].map((weight) => expect.closeTo(weight, 3)));
  expect(fitLogistic(inputs, labels, 10).weights[0]).toBeLessThan(0.5);
});
