import { at } from '../../../core/collections/at.js';
import type { Difference, Judgement, OldAndNew, Performance } from '../../api/schemas/trainings.js';
import { accuracyOf } from '../../link/evaluation/accuracy.js';
import { scorePairs } from '../../training/scoring/score-pairs.js';
import type { Thresholds } from '../../model/common-definition.js';
import type { ModelDefinition } from '../../model/model.js';
import { keyOf } from '../../training/supervised/pair-set.js';
import type { Trained } from '../../training/supervised/train-options.js';
import type { Prepared } from './prepared.js';

const MOST_DIFFERENCES = 100;

type Judged = Judgement & { readonly isMatch: boolean };

/** Both models on the given pairs. The new one's scores are from folds that had not seen the pair's enquiry. */
export function compareOldAndNew(
  { examples, given }: Prepared,
  { heldOut, definition }: Trained,
  old: ModelDefinition,
): Omit<OldAndNew, 'oldModel'> {
  const probabilities = new Map(heldOut.map((pair) => [keyOf(pair), pair.probability]));
  const held = given.filter((pair) => probabilities.has(keyOf(pair)));
  const unscored = held.filter((pair) => pair.old === undefined);
  const available = new Set(examples.right.flatMap((record) => [...record.keys()]));
  const scores = unscored.length === 0 ? [] : scorePairs(old, examples, unscored, available);

  let next = 0;
  const pairs = held.map((pair): Difference => {
    const { decision, probability } = pair.old ?? at(scores, next++);
    return {
      ...{ review: pair.review, isMatch: pair.isMatch, ...pair.written },
      old: { decision, probability },
      new: judgementOf(probabilities.get(keyOf(pair)) ?? 0, definition.thresholds),
    };
  });
  const differing = pairs.filter((pair) => pair.old.decision !== pair.new.decision);
  const errorOf = (pair: Difference): number => Math.abs(Number(pair.isMatch) - pair.new.probability);
  return {
    pairs: pairs.length,
    oldFromReviews: held.length - unscored.length,
    old: performanceOf(pairs.map((pair) => ({ ...pair.old, isMatch: pair.isMatch }))),
    new: performanceOf(pairs.map((pair) => ({ ...pair.new, isMatch: pair.isMatch }))),
    differing: differing.length,
    differences: differing.sort((left, right) => errorOf(right) - errorOf(left)).slice(0, MOST_DIFFERENCES),
  };
}

function judgementOf(probability: number, { match, possible }: Thresholds): Judgement {
  return {
    probability,
    decision: probability >= match ? 'match' : probability >= possible ? 'possible' : 'non-match',
  };
}

function performanceOf(pairs: readonly Judged[]): Performance {
  const matches = pairs.filter(({ isMatch }) => isMatch).length;
  const called = pairs.filter(({ decision }) => decision === 'match');
  return {
    ...accuracyOf(called.filter(({ isMatch }) => isMatch).length, called.length, matches),
    possible: pairs.filter(({ decision }) => decision === 'possible').length,
    bestF1: matches === 0 ? null : bestF1Of(pairs, matches),
  };
}

/** A model calls none of its own reviews a match, so its plain F1 on them is 0 however well it orders them. */
function bestF1Of(pairs: readonly Judged[], matches: number): number {
  const likeliestFirst = pairs.toSorted((left, right) => right.probability - left.probability);
  let correct = 0;
  let best = 0;
  likeliestFirst.forEach(({ isMatch, probability }, index) => {
    correct += Number(isMatch);
    if (likeliestFirst[index + 1]?.probability !== probability) {
      best = Math.max(best, (2 * correct) / (index + 1 + matches));
    }
  });
  return best;
}
