import { at } from '../../../core/collections/at.js';
import { badInput } from '../../../core/runtime/errors.js';
import { blockPairs, recallOf } from '../blocking/block-pairs.js';
import { chooseBlocker, type ChosenBlocker } from '../blocking/choose-blocker.js';
import { LEARNED_MATCHERS, type LearnedDefinition } from '../../model/learned/definition.js';
import { tableOf } from '../features/binning.js';
import { crossValidator } from './cross-validate.js';
import type { Examples, LabelledPair, Pair } from './examples.js';
import { fitRank } from './fit-rank.js';
import { makeFolds } from './folds.js';
import { makeFeatures } from '../features/make-features.js';
import { pairSetOf } from './pair-set.js';
import { selectFeatures } from '../features/select-features.js';
import { accuracyAt, logLossOf, thresholdsFor } from './thresholds.js';
import type { Trained, TrainOptions, Trial } from './train-options.js';

export const USUAL_FOLDS = 4;

/** Unless they are asked for, rank features must leave no more than this share of the loss. */
const MOST_LOSS_WITH_RANK = 0.95;

/** With fewer of a kind, held-out figures are mostly luck. */
const FEW_LABELS = 30;

const FEW_CANDIDATES_LABELLED = 0.5;

/** Trains a model on labelled pairs. The same examples, options and seed give the same model. */
export function train(examples: Examples, options: TrainOptions = {}): Trained {
  const { seed = 1, goal = { kind: 'f1' }, onProgress } = options;
  const labelled = [...examples.pairs, ...examples.validation];
  const matches = labelled.filter(({ isMatch }) => isMatch);
  const folds = makeFolds(examples.left.length, labelled, foldCountFor(labelled, options), seed);

  const blocking = blockingFor(examples, matches, options);
  const mayRank = blocking !== undefined && examples.areTables && options.rank !== false;
  const set = pairSetOf(labelled, blocking?.candidates, mayRank ? { without: examples.removed } : undefined);
  const { labels } = set;
  const { binned: offered, ...featureCounts } = makeFeatures(examples, set, options);
  const binned =
    options.select === undefined ? offered : selectFeatures(options.select, offered, labels, folds);

  const validated = crossValidator(tableOf(binned, labels), folds, seed);
  const matchers = options.matcher === undefined ? LEARNED_MATCHERS : [options.matcher];
  const trials = matchers.map((matcher, done): Trial => {
    onProgress?.('Cross-validating', done, matchers.length);
    const { probabilities, seconds } = validated(matcher);
    const judged = { probabilities, labels };
    const accuracy = accuracyAt(judged, thresholdsFor(judged, goal).match);
    return { matcher, ...accuracy, logLoss: logLossOf(judged), seconds };
  });
  trials.sort((left, right) => left.logLoss - right.logLoss);
  const { matcher } = at(trials, 0);
  const first = validated(matcher);

  const fitted = mayRank ? fitRank(set, binned, first, folds) : undefined;
  const ranked =
    options.rank === true || (fitted?.lossShare ?? 1) <= MOST_LOSS_WITH_RANK ? fitted : undefined;
  const probabilities =
    ranked?.probabilities ?? first.probabilities.map((own, row) => own * (set.passes[row] ?? 0));
  const thresholds = thresholdsFor({ probabilities, labels }, goal);
  const accuracy = accuracyAt({ probabilities, labels }, thresholds.match);
  const recall = blocking && Number(recallOf(blocking.candidates, matches).toFixed(4));

  const definition: LearnedDefinition = {
    kind: 'learned',
    matcher,
    entity: examples.entity,
    columns: examples.columns,
    thresholds,
    ...(blocking && { blocker: blocking.blocker, blockerRecall: recall }),
    features: binned.map(({ feature }) => feature),
    classifier: first.fitWhole(),
    ...(ranked && { rank: ranked.rank }),
  };
  const warnings = [
    Math.min(matches.length, labelled.length - matches.length) < FEW_LABELS &&
      `there are only ${matches.length} matches and ${labelled.length - matches.length} non-matches to learn from, so the figures are rough. Label more pairs.`,
    options.rank === true &&
      ranked === undefined &&
      'there are no rank features: they need whole tables, a blocker, and non-matches that look like matches.',
    ranked !== undefined &&
      thresholds.match < ranked.rank.floor &&
      `rank features see no pair under a probability of ${ranked.rank.floor}, so the threshold of ${thresholds.match} cannot be kept. Pass --no-rank.`,
    goal.kind !== 'f1' &&
      labelledShare(labelled, blocking) < FEW_CANDIDATES_LABELLED &&
      'the threshold holds for pairs like the labelled ones, and "link" will meet many more non-matches than those. If the labels list every match of their enquiries, give the matches alone.',
    goal.kind === 'precision' &&
      accuracy.precision < goal.least &&
      `no threshold reaches a precision of ${goal.least}. The best gives ${accuracy.precision.toFixed(3)}.`,
  ];
  return {
    definition,
    trials,
    accuracy,
    features: featureCounts,
    blocking: blocking && { recall: recall ?? 1, candidatesPerEnquiry: meanLength(blocking.candidates) },
    heldOut: labelled.map((pair, row) => ({ ...pair, probability: probabilities[row] ?? 0 })),
    warnings: warnings.filter((warning) => warning !== false),
  };
}

/** Of the candidates of the labelled enquiries. */
function labelledShare(labelled: readonly LabelledPair[], blocking: ChosenBlocker | undefined): number {
  const enquiries = [...new Set(labelled.map(({ left }) => left))];
  const candidates = enquiries.reduce((sum, left) => sum + (blocking?.candidates[left]?.length ?? 0), 0);
  return labelled.length / Math.max(1, candidates);
}

/** Each fold has a match. With only one of a kind, there would be none to learn from while it is held out. */
function foldCountFor(labelled: readonly LabelledPair[], { folds = USUAL_FOLDS }: TrainOptions): number {
  const enquiriesWith = (isMatch: boolean): number =>
    new Set(labelled.filter((pair) => pair.isMatch === isMatch).map(({ left }) => left)).size;
  const [matched, unmatched] = [enquiriesWith(true), enquiriesWith(false)];
  if (Math.min(matched, unmatched) < 2) {
    throw badInput(
      `Training needs matches of at least 2 different records, and non-matches of 2, but has ${matched} and ${unmatched}. Label more pairs.`,
    );
  }
  return Math.min(folds, matched);
}

function blockingFor(
  examples: Examples,
  matches: readonly Pair[],
  options: TrainOptions,
): ChosenBlocker | undefined {
  const { blocker, compareOnly = false, onProgress } = options;
  if (blocker === 'none' || (blocker === undefined && !examples.areTables)) {
    return undefined;
  }
  onProgress?.('Blocking', 0, 1);
  return blocker === undefined
    ? chooseBlocker(examples.entity, examples, matches, { compareOnly })
    : { blocker, candidates: blockPairs(blocker, examples) };
}

function meanLength(lists: readonly Int32Array[]): number {
  return lists.reduce((sum, { length }) => sum + length, 0) / Math.max(1, lists.length);
}
