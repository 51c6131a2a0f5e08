import { at } from '../../../core/collections/at.js';
import { leastBy } from '../../../core/collections/least-by.js';
import { isSimilarity } from '../../model/cuts.js';
import type { Rank, RankWeights } from '../../model/learned/definition.js';
import { similarityAt } from '../../model/learned/feature.js';
import { probabilityOf, scoreFor } from '../../model/learned/judge.js';
import { leadTerms } from '../../model/learned/leads.js';
import { rankedScore } from '../../model/learned/second-stage.js';
import { UNITS_PER_BIT } from '../../model/odds.js';
import type { Binned } from '../features/binning.js';
import { scorerOf, type Validated } from './cross-validate.js';
import type { Folds } from './folds.js';
import type { PairSet } from './pair-set.js';
import { fitLogistic } from './learners/logistic.js';
import { logLossOf } from './thresholds.js';

/** Low enough that rank can still rescue a lone candidate, and high enough that the tree drops most. */
const FLOOR = 0.004;

const FEATURES_TRIED = 4;
const PENALTY = 0.5;
const DIGITS = 5;

export interface FittedRank {
  readonly rank: Rank;
  /** Of each labelled pair in a batch, by both stages without its fold. */
  readonly probabilities: Float64Array;
  /** The log loss of the pairs that reach the second stage, as a share of what the first left. */
  readonly lossShare: number;
}

/**
 * Rivals are scored by classifiers that have not seen their enquiries, as they will be in use. Undefined if
 * the labelled pairs that reach the second stage are all of one kind.
 */
export function fitRank(
  set: PairSet,
  binned: readonly Binned[],
  first: Validated,
  folds: Folds,
): FittedRank | undefined {
  const columns = binned.map(({ levels }) => levels);
  const scorers = first.classifiers.map((classifier) => scorerOf(classifier, columns));
  const entrants = set.pairs.flatMap(({ left: enquiry, right: row }, position) => {
    const fold = folds.ofEnquiry[enquiry] ?? 0;
    const score = set.passes[position] === 1 ? at(scorers, fold)(position) : -Infinity;
    return score >= scoreFor(FLOOR) ? { position, fold, enquiry, row, bits: score / UNITS_PER_BIT } : [];
  });
  // Labelled pairs come first.
  const labelled = entrants.filter(({ position }) => position < set.labels.length);
  const labels = Uint8Array.from(labelled, ({ position }) => set.labels[position] ?? 0);
  if (new Set(labels).size < 2) {
    return undefined;
  }

  const termsBy = (feature: number, isBatch: boolean): number[][] => {
    const { levels, feature: own } = at(binned, feature);
    const standings = entrants.map((one) => ({
      ...one,
      similarity: similarityAt(own, levels[one.position] ?? 0),
    }));
    return leadTerms(standings, isBatch);
  };
  const fitOn = (terms: readonly number[][], leftOut?: number): RankWeights => {
    const rows = [...labelled.keys()].filter((row) => at(labelled, row).fold !== leftOut);
    const inputs = rows.map((row) => [at(labelled, row).bits, ...at(terms, row)]);
    const { bias, weights } = fitLogistic(
      inputs,
      rows.map((row) => labels[row] ?? 0),
      PENALTY,
    );
    const [score = 0, ...leads] = weights.map(rounded);
    return { bias: rounded(bias), score, leads };
  };
  const trials = likeliestFeatures(binned, set.labels).map((feature) => {
    const terms = termsBy(feature, true);
    const weights = folds.parts.map((_, fold) => fitOn(terms, fold));
    const probabilities = labelled.map(({ fold, bits }, row) =>
      probabilityOf(rankedScore(at(weights, fold), bits, at(terms, row))),
    );
    return { feature, terms, probabilities, loss: logLossOf({ probabilities, labels }) };
  });
  const best = leastBy(trials, ({ loss }) => loss) ?? at(trials, 0);

  const probabilities = new Float64Array(set.labels.length);
  labelled.forEach(({ position }, row) => (probabilities[position] = at(best.probabilities, row)));
  const before = logLossOf({
    probabilities: labelled.map(({ bits }) => probabilityOf(bits * UNITS_PER_BIT)),
    labels,
  });
  const { feature, terms, loss } = best;
  const rank = { floor: FLOOR, feature, alone: fitOn(termsBy(feature, false)), batch: fitOn(terms) };
  return { rank, probabilities, lossShare: loss / before };
}

/** The similarities on which matches stand furthest above non-matches. */
function likeliestFeatures(binned: readonly Binned[], labels: Uint8Array): number[] {
  const matches = labels.reduce((sum, label) => sum + label, 0);
  const gaps = binned.map(({ feature, levels }, position) => {
    const gap = labels.reduce(
      (sum, label, row) =>
        sum + similarityAt(feature, levels[row] ?? 0) / (label === 1 ? matches : matches - labels.length),
      0,
    );
    // Fine bins tell rivals apart.
    return { position, worth: gap * (isSimilarity(feature.comparator) ? feature.cuts.length : 1) };
  });
  return gaps
    .sort((left, right) => right.worth - left.worth)
    .slice(0, FEATURES_TRIED)
    .map(({ position }) => position);
}

function rounded(weight: number): number {
  return Number(weight.toPrecision(DIGITS)) + 0;
}
