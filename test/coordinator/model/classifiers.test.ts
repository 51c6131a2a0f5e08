import assert from 'node:assert/strict';
import { describe, expect, it } from 'vitest';
import { evaluatorOf } from '../../../coordinator/model/classifiers/evaluator.js';
import { readClassifier } from '../../../coordinator/model/classifiers/read-classifier.js';
import { plainScore } from '../../guarantee/plain-classifier.js';
import { Dice } from '../../support/dice.js';

const KINDS = ['additive', 'trees', 'network', 'vote'];

function randomClassifier(dice: Dice, kind: string, levels: number[], most = dice.pick([3, 1000])) {
  const weight = () => dice.between(-most, most);
  const weights = (count: number) => dice.several(count, count, weight);
  const anyFeature = () => dice.between(0, levels.length - 1);
  const tree = (depth: number, feature = anyFeature()) =>
    depth === 0 || dice.chance(0.15)
      ? weight()
      : [
          feature,
          dice.between(0, levels[feature] - 2),
          dice.between(0, 2),
          weight(),
          tree(depth - 1),
          tree(depth - 1),
        ];
  const network = () => {
    const input = (feature = anyFeature()) => ({ feature, weights: weights(levels[feature]) });
    const attributeUnits = dice.several(1, 4, () => ({
      bias: weight(),
      inputs: dice.several(1, 3, () => input()),
    }));
    const unit = () => ({ bias: weight(), weights: weights(attributeUnits.length), output: weight() });
    return { attributeUnits, recordUnits: dice.several(1, 4, unit) };
  };
  const formula = {
    additive: () => ({ weights: levels.map(weights) }),
    trees: () => ({ levels, trees: dice.several(1, 4, () => tree(4)) }),
    network,
    vote: () => ({
      members: dice.several(1, 3, () => randomClassifier(dice, dice.pick(KINDS.slice(0, 3)), levels)),
    }),
  }[kind]();
  const size = kind === 'vote' ? 1e6 : kind === 'network' ? most ** 3 : most;
  const calibration = {
    slope: ((0.1 + dice.fraction()) * dice.pick([1e6, 1e6, 5e7])) / size,
    offset: dice.between(-1e6, 1e6),
  };
  return { kind, ...formula, start: dice.between(-5e6, 0), calibration };
}

/** Each case has a few levels open for each feature, and every pair that they allow. */
function* casesOf(kind: string, most?: number) {
  for (let number = 0; number < 200; number++) {
    const dice = new Dice(`${kind} ${number}`);
    const levels = dice.several(1, 4, () => dice.pick([3, 3, 4, 6, 31]));
    const classifier = randomClassifier(dice, kind, levels, most);
    const open = levels.map((count) => [
      ...new Set(
        dice.several(1, 4, () =>
          dice.pick([count - 1, dice.between(0, count - 1), dice.between(0, count - 2)]),
        ),
      ),
    ]);
    const pairs = open.reduce((all, own) => all.flatMap((pair) => own.map((level) => [...pair, level])), [
      [],
    ] as number[][]);
    const possible = open.map((own) => own.reduce((bits, level) => bits | (1 << level), 0));
    yield {
      place: `case ${number}`,
      levels,
      classifier,
      evaluator: evaluatorOf(classifier),
      pairs,
      possible,
    };
  }
}

describe.each(KINDS)('a classifier of the kind %s', (kind) => {
  it('scores as its JSON says, within its bounds, which meet once every level is known', () => {
    for (const { place, classifier, evaluator, pairs, possible } of casesOf(kind)) {
      const scores = pairs.map((pair) => plainScore(classifier, pair));
      pairs.forEach((pair, index) => {
        const known = pair.map((level) => 1 << level);
        const own = [evaluator.score(pair), evaluator.least(known), evaluator.most(known)];
        assert.deepEqual(own, Array(3).fill(scores[index]), place);
      });
      const slack = [
        Math.min(...scores) - evaluator.least(possible),
        evaluator.most(possible) - Math.max(...scores),
      ];
      const isExact = kind === 'additive' || classifier.trees?.length === 1;
      assert(
        slack.every((own) => (isExact ? own === 0 : own >= 0)),
        `${place} has the slack ${slack}`,
      );
    }
  });

  it('explains all of the way from its start to a score', () => {
    for (const { place, evaluator, pairs } of casesOf(kind)) {
      const parts = evaluator.explain(pairs[0]);
      const total = parts.reduce((sum, part) => sum + part, evaluator.start / 1e6);
      assert.equal(parts.length, pairs[0].length);
      assert(Math.abs(total - evaluator.score(pairs[0]) / 1e6) < 1e-9, place);
    }
  });

  it('is read back whole, and refused if any one part is lost or of the wrong type', () => {
    for (const { levels, classifier } of [...casesOf(kind)].slice(0, 2)) {
      expect(readClassifier(JSON.parse(JSON.stringify(classifier)), levels)).toEqual(classifier);
      for (const damaged of damagedCopies(classifier)) {
        assert.equal(typeof readClassifier(damaged, levels), 'string', JSON.stringify(damaged));
      }
    }
  });
});

function* damagedCopies(value) {
  yield* [undefined, '1', Infinity];
  for (const key of typeof value === 'object' ? Object.keys(value).slice(0, 6) : []) {
    for (const part of damagedCopies(value[key])) {
      yield Array.isArray(value) ? value.with(Number(key), part) : { ...value, [key]: part };
    }
  }
}

it('keeps its bounds when a network is so large that its sums round', () => {
  for (const { place, evaluator, pairs, possible } of casesOf('network', 1e9)) {
    const [least, most] = [evaluator.least(possible), evaluator.most(possible)];
    assert(
      pairs.every((pair) => least <= evaluator.score(pair) && evaluator.score(pair) <= most),
      place,
    );
  }
});

const BASE = { start: 0, calibration: { slope: 1e6, offset: 0 } };
const treesOf = (tree) => ({ ...BASE, kind: 'trees', levels: [3, 4], trees: [1, tree] });

it("credits each split on a pair's path with the change that it makes, and one that stops it with nothing", () => {
  const evaluator = evaluatorOf({ ...treesOf(0), trees: [[0, 0, 2, 0, [1, 1, 0, 3, 5, -1], -2]] });

  expect(evaluator.explain([0, 1])).toEqual([3, 2]);
  expect(evaluator.explain([0, 2])).toEqual([3, -4]);
  expect(evaluator.explain([0, 3])).toEqual([3, 0]);
  expect(evaluator.explain([2, 0])).toEqual([-2, 0]);
});

describe('reading a classifier', () => {
  const nested = (times: number, wrap, inner) => Array.from({ length: times }).reduce(wrap, inner);
  const network = (feature: number, weights: number[]) => ({
    ...BASE,
    kind: 'network',
    attributeUnits: [{ bias: 0, inputs: [{ feature, weights: [1, 2, 3] }] }],
    recordUnits: [{ bias: 0, weights, output: 1 }],
  });

  it.each([
    ['a slope of 0', { ...treesOf(1), calibration: { slope: 0, offset: 0 } }, /slope is above 0/],
    ['an unknown kind', { ...BASE, kind: 'constructor' }, /"kind" must be/],
    ['an unknown setting', { ...treesOf(1), bias: 1 }, /must have just/],
    [
      'too few weights',
      {
        ...BASE,
        kind: 'additive',
        weights: [
          [1, 2, 3],
          [1, 2, 3],
        ],
      },
      /each level/,
    ],
    ['other levels', { ...treesOf(1), levels: [3, 5] }, /other cuts/],
    ['a fraction', treesOf(0.5), /tree 2/],
    ['a feature that is not there', treesOf([2, 0, 0, 0, 1, 1]), /tree 2/],
    ['a cut at missing', treesOf([0, 2, 0, 0, 1, 1]), /tree 2/],
    ['an unknown way', treesOf([0, 0, 3, 0, 1, 1]), /tree 2/],
    ['a very deep tree', treesOf(nested(50_000, (tree) => [0, 0, 0, 0, tree, 1], 1)), /deeper than 64/],
    [
      'very deep votes',
      nested(50_000, (one) => ({ ...BASE, kind: 'vote', members: [one] }), treesOf(1)),
      /4 deep/,
    ],
    ["another feature's weights", network(1, [1]), /an input of the network/],
    ['a weight for no unit', network(0, [1, 1]), /a record unit/],
  ])('says what is wrong with %s', (_, written, problem) => {
    expect(readClassifier(written, [3, 4])).toMatch(problem);
  });
});
