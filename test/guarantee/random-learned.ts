// Learned models for a random world, and what they should report. Only the fitting is the product's.
import { fit } from '../../coordinator/training/supervised/learners/learners.js';
import { voteOf } from '../../coordinator/training/supervised/learners/vote.js';
import type { Dice } from '../support/dice.js';
import { textbookDistance } from '../support/textbook-distance.js';
import type { Table, Values } from './brute-force.js';
import { plainScore } from './plain-classifier.js';
import type { World } from './random-tables.js';

const MILLION = 1_000_000;
const TRAINING_PAIRS = 80;

const ANY_TYPE = [
  { comparator: { kind: 'exact' }, cuts: [] },
  { comparator: { kind: 'edit-distance', max: 1 }, cuts: [0, 1, 2] },
  { comparator: { kind: 'edit-distance', max: 1 }, cuts: [1, 3] },
];
const TEXT_ONLY = [{ comparator: { kind: 'edit-similarity', min: 0.5 }, cuts: [1, 0.75, 0.5, 0.25] }];

const scoreFor = (probability: number) => Math.round(Math.log2(probability / (1 - probability)) * MILLION);
const probabilityOf = (score: number) => 1 / (1 + 2 ** (-score / MILLION));
const otherLevel = ({ cuts }) => Math.max(1, cuts.length);

export function randomLearned(dice: Dice, world: World, matcher, enquiry: Values) {
  const imputes = dice.chance(0.35);
  const features = world.attributes.flatMap(({ name, type }) =>
    dice.several(1, 2, () => {
      const choice = dice.pick(type === 'text' ? [...ANY_TYPE, ...TEXT_ONLY] : ANY_TYPE);
      return {
        attribute: name,
        ...choice,
        ...(imputes && { missingAs: dice.between(0, otherLevel(choice)) }),
      };
    }),
  );
  const table = trainingTable(dice, features);
  const fitted = (one) => fit(one, table, Int32Array.from(table.labels.keys()), dice.between(0, 1000));
  const members = dice.shuffled(['naive-bayes', 'linear-svm', 'decision-tree', 'random-forest', 'network']);
  const classifier = matcher === 'voting' ? voteOf(members.slice(0, 3).map(fitted)) : fitted(matcher);

  // Every threshold is the score of one of the better rows, since that is where a bound would be caught out.
  const best = <Row extends { score: number }>(rows: Row[]) => {
    const scores = rows.map(({ score }) => Math.max(-20 * MILLION, Math.min(20 * MILLION, score)));
    const falling = [...new Set(scores)].sort((left, right) => right - left);
    // At the lowest score every row is reported, which leaves the bounds nothing to do.
    return probabilityOf(dice.pick(falling.slice(0, Math.max(1, Math.min(4, falling.length - 1)))));
  };
  const first = firstStage({ features, classifier }, world.table, enquiry);
  const rank = dice.chance(0.3) && {
    floor: best(first),
    feature: dice.between(0, features.length - 1),
    alone: { bias: -1, score: 0.75, leads: dice.several(6, 6, () => dice.between(-2, 6) / 2) },
  };
  const final = rank ? secondStage(first, rank, features) : first;
  const [one, other] = final.length > 0 ? [best(final), best(final)] : [0.5, 0.5];
  return {
    kind: 'learned',
    matcher,
    entity: { name: 'inline', attributes: world.attributes.map(({ name, type }) => ({ name, type })) },
    columns: {},
    thresholds: { match: Math.max(one, other), possible: Math.min(one, other) },
    features,
    classifier,
    ...(rank && { rank }),
  };
}

/** Matches mostly agree. In an unruly table some features say the opposite, or say it by being missing. */
function trainingTable(dice: Dice, features) {
  const isUnruly = dice.chance(0.4);
  const labels = Uint8Array.from({ length: TRAINING_PAIRS }, () => Number(dice.chance(0.4)));
  const columns = features.map((feature) => {
    const other = otherLevel(feature);
    const typical = isUnruly ? dice.several(2, 2, () => dice.between(0, other + 1)) : [other, 0];
    const last = dice.chance(0.7) ? other + 1 : other;
    return labels.map((label) => (dice.chance(0.55) ? typical[label] : dice.between(0, last)));
  });
  const described = features.map((feature) => ({
    attribute: feature.attribute,
    levels: otherLevel(feature) + 2,
    similarities: Array.from({ length: otherLevel(feature) + 1 }, (_, level) => similarityAt(feature, level)),
  }));
  return { columns, labels, features: described };
}

function similarityAt(feature, level: number) {
  const other = otherLevel(feature);
  return level >= other
    ? 0
    : feature.comparator.kind === 'edit-similarity'
      ? feature.cuts[level]
      : 1 - level / other;
}

export function reportedByLearned(definition, table: Table, enquiry: Values) {
  const { rank, features, thresholds, classifier } = definition;
  const [match, possible] = [scoreFor(thresholds.match), scoreFor(thresholds.possible)];
  const first = firstStage(definition, table, enquiry);
  return (rank ? secondStage(first, rank, features) : first)
    .filter(({ score }) => score >= possible)
    .map((row) => ({
      ...row,
      decision: row.score >= match ? 'match' : 'possible',
      weight: (row.score - classifier.start) / MILLION,
      isOnThreshold: row.score === possible,
    }));
}

function firstStage({ features, classifier }, table: Table, enquiry: Values) {
  return table.rows.map(({ id, values }) => {
    const found = features.map((feature) => {
      const theirs = table.attributes.includes(feature.attribute) ? values[feature.attribute] : [];
      return levelOf(feature, enquiry[feature.attribute], theirs);
    });
    const levels = features.map(
      (feature, index) => found[index] ?? feature.missingAs ?? otherLevel(feature) + 1,
    );
    return { id, levels, lacksValue: found.includes(undefined), score: plainScore(classifier, levels) };
  });
}

/** The closest level of any of our values with any of theirs. */
function levelOf(feature, ours: string[], theirs: string[]): number | undefined {
  const { comparator, cuts } = feature;
  const levels = ours.flatMap((our) =>
    theirs.map((their) => {
      const distance = textbookDistance(our, their);
      const length = Math.max([...our].length, [...their].length);
      const allowed = (cut) => (comparator.kind === 'edit-similarity' ? (1 - cut) * length : cut);
      return (cuts.length > 0 ? cuts : [0]).filter((cut) => distance > allowed(cut)).length;
    }),
  );
  return levels.length > 0 ? Math.min(...levels) : undefined;
}

function secondStage(rows: ReturnType<typeof firstStage>, { floor, feature, alone }, features) {
  const passed = rows.filter(({ score }) => score >= scoreFor(floor));
  const measures = [
    { of: ({ score }) => score / MILLION, most: 8 },
    { of: ({ levels }) => similarityAt(features[feature], levels[feature]), most: 0.25 },
  ];
  return passed.map((row) => {
    const terms = measures.flatMap(({ of, most }) => {
      const rival = Math.max(...passed.filter((other) => other !== row).map(of));
      const lead = Math.max(-1, Math.min(1, (of(row) - rival) / most));
      return [Math.min(0, lead), Math.max(0, lead), Number(lead >= 0)];
    });
    const start = alone.bias + alone.score * (row.score / MILLION);
    const bits = terms.reduce((sum, term, index) => sum + term * alone.leads[index], start);
    return { ...row, score: Math.round(bits * MILLION) };
  });
}
