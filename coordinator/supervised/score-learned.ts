import { at } from '../../core/collections/at.js';
import { range } from '../../core/collections/range.js';
import { blockPairs } from '../blocking/block-pairs.js';
import type { LearnedDefinition } from '../model/learned/definition.js';
import { levelCountOf } from '../model/learned/feature.js';
import { scoreFor } from '../model/learned/judge.js';
import type { Assessment, Outcome, Reason } from '../model/matcher.js';
import { modelOf } from '../model/model.js';
import { scorerOf } from './cross-validate.js';
import type { Pair, Sides } from './examples.js';
import { gradePairs, leastGradesOf, levelsOf, MISSING_GRADE } from './grades.js';
import { sidesFor } from './make-features.js';
import { keyOf, pairsIn } from './pair-set.js';

/**
 * What `link` gives each of these pairs, without a site. With rank features, every pair that passes the blocker
 * is scored too, as a rival.
 */
export function scoreLearned(
  definition: LearnedDefinition,
  sides: Sides,
  listed: readonly Pair[],
): Assessment[] {
  const { features, blocker, rank } = definition;
  const candidates = blocker && blockPairs(blocker, sides);
  const wanted = new Set(listed.map(keyOf));
  const rivals =
    rank === undefined
      ? []
      : pairsIn(candidates ?? sides.left.map(() => Int32Array.from(sides.right.keys())));
  const pairs = [...new Map([...rivals, ...listed].map((pair) => [keyOf(pair), pair])).values()];
  const passes = ({ left, right }: Pair): boolean => candidates?.[left]?.includes(right) ?? true;

  const { grades } = gradePairs(features, sidesFor(features, definition.entity, sides), pairs);
  const levels = features.map((feature, index) =>
    levelsOf(at(grades, index), leastGradesOf(feature), feature.missingAs),
  );
  const { comparisons, matcher } = modelOf(definition);
  const outcomes = comparisons.map(({ labels }): Outcome[] => [
    ...range(0, labels.length).map((level) => ({ level })),
    { level: 'missing' },
  ]);
  const scorer = matcher.scorerFor(outcomes, { rows: sides.right.length, tallies: new Map() });

  const assess = (pair: Pair, row: number): Assessment => {
    // The blocker, if there is one, is the last comparison.
    const actual = outcomes.map((own, index) => {
      const feature = features[index];
      if (feature === undefined) {
        return passes(pair) ? 0 : own.length - 1;
      }
      return at(grades, index)[row] === MISSING_GRADE
        ? levelCountOf(feature) - 1
        : (at(levels, index)[row] ?? 0);
    });
    const { contributions, decision, probability, weight, margin, similarity } = scorer.verdict(actual);
    const reasons = comparisons.map(({ name, attributes, labels }, index): Reason => {
      return {
        comparison: name,
        attributes,
        level: labels[at(actual, index)] ?? 'missing',
        weight: at(contributions, index),
      };
    });
    return {
      decision,
      probability,
      weight,
      margin,
      similarity,
      reasons: matcher.summarise?.(reasons) ?? reasons,
    };
  };

  // Explaining takes much longer than scoring, and most rivals do not reach the second stage.
  const score = scorerOf(definition.classifier, levels);
  const assessed = pairs.flatMap((pair, row) =>
    wanted.has(keyOf(pair)) || score(row) >= scoreFor(rank?.floor ?? 0)
      ? { enquiry: pair.left, row: pair.right, key: keyOf(pair), assessment: assess(pair, row) }
      : [],
  );
  const results = new Map(assessed.map(({ key, assessment }) => [key, assessment]));
  if (matcher.secondStage !== undefined) {
    const entrants = assessed.filter(({ assessment }) => assessment.margin >= 0);
    // Whatever the thresholds are, a pair that the first stage drops is not reported.
    assessed.forEach(({ key, assessment }) => results.set(key, { ...assessment, decision: 'non-match' }));
    matcher.secondStage.together(entrants).forEach((own, index) => results.set(at(entrants, index).key, own));
  }
  return listed.flatMap((pair) => results.get(keyOf(pair)) ?? []);
}
