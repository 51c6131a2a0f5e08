import { at } from '../../../core/collections/at.js';
import { groupBy } from '../../../core/collections/group-by.js';
import { range } from '../../../core/collections/range.js';
import { describeComparator } from '../../../core/comparators/comparator.js';
import { compare, type Comparison } from '../comparison.js';
import { MOST_CUTS } from '../cuts.js';
import type { Matcher, Reason } from '../matcher.js';
import type { UnblockedModel } from '../unblocked-model.js';
import type { WeightedDefinition } from './definition.js';
import { type Step, stepsOf } from './steps.js';
import { bitsOf, scorerFor, scoreOf, type ScoredTerm } from './weighted-scorer.js';

const DIFFERENT = 'different';

export function weightedModel({ entity, thresholds, terms }: WeightedDefinition): UnblockedModel {
  const total = terms.reduce((sum, { weight }) => sum + weight, 0);
  const comparisons: Comparison[] = [];
  const scored = terms.map((term): ScoredTerm => {
    const share = term.weight / total;
    const runs = inRuns(stepsOf(term));
    return {
      span: runs.map((run) => comparisons.push(comparisonOf(term.attribute, run, share)) - 1),
      scores: runs.map((run) => run.map(({ similarity }) => scoreOf(share * similarity))),
      missing: scoreOf(share * term.missingAs),
    };
  });

  const reportingFrom = (reported: number): Matcher => ({
    needsTallies: false,
    scorerFor: (outcomes) => scorerFor(scored, outcomes, thresholds, reported),
    scaleAt: () => ({
      start: bitsOf(0),
      possible: bitsOf(thresholds.possible),
      match: bitsOf(thresholds.match),
    }),
    reportingFrom,
    summarise: (reasons) => byAttribute(scored.map(({ span }) => decidingReason(span, reasons))),
  });
  return { entity, comparisons, matcher: reportingFrom(thresholds.possible) };
}

/** As many steps as one comparison can hold, at a time. */
function inRuns(steps: readonly Step[]): Step[][] {
  return range(0, Math.ceil(steps.length / MOST_CUTS)).map((run) =>
    steps.slice(run * MOST_CUTS, (run + 1) * MOST_CUTS),
  );
}

/** `share` is the term's part of all the weights. */
function comparisonOf(attribute: string, steps: readonly Step[], share: number): Comparison {
  const inBrief = (number: number): number => Number(number.toFixed(3));
  const labels = steps.map(
    ({ comparator, similarity }) =>
      `${describeComparator(comparator)} (${inBrief(share)} × ${inBrief(similarity)})`,
  );
  return {
    name: attribute,
    attributes: [attribute],
    conditions: steps.map(({ comparator }) => compare(attribute, comparator)),
    labels: [...labels, DIFFERENT],
    frequencyLevel: undefined,
  };
}

function decidingReason(span: readonly number[], reasons: readonly Reason[]): Reason {
  const own = span.map((comparison) => at(reasons, comparison));
  return own.find(({ level }) => level !== DIFFERENT && level !== 'missing') ?? at(own, own.length - 1);
}

function byAttribute(reasons: readonly Reason[]): Reason[] {
  return Array.from(groupBy(reasons, ({ comparison }) => comparison).values(), (own) => ({
    ...at(own, 0),
    level: [...new Set(own.map(({ level }) => level))].join('; '),
    weight: own.reduce((sum, { weight }) => sum + weight, 0),
  }));
}
