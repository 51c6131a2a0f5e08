// Fits the shape of a model as well as its numbers: its levels, its term frequencies and its companions.
import { at } from '../../../core/collections/at.js';
import type { Attribute } from '../../../core/values/entity-type.js';
import { defaultComparisons, mostDiffering } from '../../model/fellegi-sunter/default-model.js';
import type { WeighedComparison } from '../../model/fellegi-sunter/definition.js';
import { withCompanions } from './companions.js';
import { hasDuplicates } from './duplicates.js';
import { type Fit, fit, type FitOptions } from './em.js';
import type { Constraints } from './estimate.js';
import { agreeingLevels, chooseLevels, isHome, withTermFrequencies } from './level-choice.js';
import type { Observations } from './observations.js';

/** Enough to know roughly which pairs match, which is all that choosing levels and companions needs. */
const ROUGH_ITERATIONS = 8;

export function defaultConstraints(attributes: readonly Attribute[]): Constraints {
  return {
    isPinned: () => false,
    mostDiffering: (index) => mostDiffering(attributes, index),
    isFirstHeaviest: true,
  };
}

/** `assumed` are the default comparisons of the attributes, with every level that is on trial. */
export function explore(
  all: Observations,
  attributes: readonly Attribute[],
  assumed: readonly WeighedComparison[],
  { isOneToOne, mostIterations }: Pick<FitOptions, 'isOneToOne' | 'mostIterations'>,
): Fit {
  const free = defaultConstraints(attributes);
  const shared = fit(all, assumed, { mostIterations: 1, isOneToOne: false, constraints: free });
  const isDuplicated = !isOneToOne && hasDuplicates(all, shared);
  // Without duplicates, all but an enquiry's best candidate start as non-matches, and show what kin are like
  // before EM can take a household for a person. With them, kin are only assumed, or they would grow to take
  // the duplicates in.
  const first = isDuplicated
    ? shared
    : fit(all, assumed, { mostIterations: 1, isOneToOne: true, constraints: free });
  const constraints: Constraints = { ...free, isPinned: (chance) => isDuplicated && chance === 'together u' };

  const isExactHome = (index: number): boolean => isHome(assumed, index) && at(assumed, index).agreeing === 1;
  const eachAlone = (
    observations: Observations,
    expected: readonly WeighedComparison[],
    from: Fit,
  ): Fit['comparisons'] => {
    const alone = expected.map((comparison) => ({ ...comparison, travelsWith: [] }));
    return fit(observations, alone, { from, isOneToOne, constraints, mostIterations: 1 }).comparisons;
  };
  const refit = (
    observations: Observations,
    expected: readonly WeighedComparison[],
    from: Fit,
    rounds: number,
  ): Fit => {
    const comparisons = eachAlone(observations, expected, from);
    const withAgreeing = (comparison: WeighedComparison, index: number): WeighedComparison => ({
      ...comparison,
      agreeing: isExactHome(index) ? 1 : agreeingLevels(at(comparisons, index), isHome(assumed, index)),
    });
    const measured = { ...from, comparisons: comparisons.map(withAgreeing) };
    const related = withCompanions(observations, expected.map(withAgreeing), measured, !isDuplicated);
    return fit(observations, related, { from, isOneToOne, constraints, mostIterations: rounds });
  };

  const rough = refit(all, assumed, first, ROUGH_ITERATIONS);
  const chosen = defaultComparisons(attributes).map(({ labels }, index) => {
    const offered = { comparison: at(assumed, index), observed: at(all.comparisons, index) };
    return chooseLevels(offered, labels, all.weights, rough.posteriors);
  });
  const observations = { ...all, comparisons: chosen.map(({ observed }) => observed) };
  const kept = chosen.map(({ comparison }) => comparison);
  const expected = withTermFrequencies(kept, eachAlone(observations, kept, rough), all.rows);
  const better = refit(observations, expected, rough, ROUGH_ITERATIONS);
  return refit(observations, expected, better, mostIterations);
}
