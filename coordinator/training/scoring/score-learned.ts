import { at } from '../../../core/collections/at.js';
import { range } from '../../../core/collections/range.js';
import { blockPairs } from '../blocking/block-pairs.js';
import type { LearnedDefinition } from '../../model/learned/definition.js';
import { type Feature, levelCountOf } from '../../model/learned/feature.js';
import { scoreFor } from '../../model/learned/judge.js';
import type { Assessment, Outcome, Reason } from '../../model/matcher.js';
import { modelOf } from '../../model/model.js';
import { scorerOf } from '../supervised/cross-validate.js';
import type { Pair, Sides } from '../supervised/examples.js';
import { gradePairs, leastGradesOf, levelsOf, MISSING_GRADE } from '../features/grades.js';
import { sidesFor } from '../features/make-features.js';
import { keyOf, rivalsOf } from '../supervised/pair-set.js';

/** What `link` gives each of these pairs, without a site. With rank features, their rivals are scored too. */
export function scoreLearned(
  definition: LearnedDefinition,
  sides: Sides,
  listed: readonly Pair[],
): Assessment[] {
  const { features, blocker, rank } = definition;
  const candidates = blocker && blockPairs(blocker, sides);
  const passes = ({ left, right }: Pair): boolean => candidates?.[left]?.includes(right) ?? true;
  const compared = sidesFor(features, definition.entity, sides);
  const wanted = new Set(listed.map(keyOf));

  // Only a pair that reaches the second stage has rivals, and most do not.
  const ranked = rank === undefined ? [] : reaching(definition, compared, listed.filter(passes), rank.floor);
  const everyRow = Int32Array.from(sides.right.keys());
  const rivals = ranked.length === 0 ? [] : rivalsOf(ranked, candidates ?? sides.left.map(() => everyRow));
  const pairs = [...new Map([...rivals, ...listed].map((pair) => [keyOf(pair), pair])).values()];

  const { grades, levels } = measure(features, compared, pairs);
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

function measure(
  features: readonly Feature[],
  sides: Sides,
  pairs: readonly Pair[],
): { grades: Int16Array[]; levels: Uint8Array[] } {
  const { grades } = gradePairs(features, sides, pairs);
  const levels = features.map((one, index) => levelsOf(at(grades, index), leastGradesOf(one), one.missingAs));
  return { grades, levels };
}

function reaching(
  { features, classifier }: LearnedDefinition,
  sides: Sides,
  pairs: readonly Pair[],
  floor: number,
): Pair[] {
  const score = scorerOf(classifier, measure(features, sides, pairs).levels);
  return pairs.filter((_, row) => score(row) >= scoreFor(floor));
}
