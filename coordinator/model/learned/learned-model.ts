import { at } from '../../../core/collections/at.js';
import { groupBy } from '../../../core/collections/group-by.js';
import { leastBy } from '../../../core/collections/least-by.js';
import { JOINED } from '../../../core/comparators/predicate.js';
import type { Evaluator } from '../classifiers/classifier.js';
import { evaluatorOf } from '../classifiers/evaluator.js';
import { partsOfJoined } from '../joined.js';
import type { Matcher, Outcome, Possibilities, Reason, Scorer } from '../matcher.js';
import { logOdds, UNITS_PER_BIT } from '../odds.js';
import type { UnblockedModel } from '../unblocked-model.js';
import type { LearnedDefinition } from './definition.js';
import { comparisonOf, levelCountOf, similarityAt } from './feature.js';
import { judge, scoreFor } from './judge.js';
import { secondStageOf } from './second-stage.js';

export function learnedModel(definition: LearnedDefinition): UnblockedModel {
  return {
    entity: definition.entity,
    comparisons: definition.features.map(comparisonOf),
    matcher: learnedMatcher(definition, evaluatorOf(definition.classifier), definition.thresholds.possible),
    ...(definition.features.some(({ attribute }) => attribute === JOINED) && {
      joined: partsOfJoined(definition.entity.attributes),
    }),
  };
}

function learnedMatcher(definition: LearnedDefinition, evaluator: Evaluator, reported: number): Matcher {
  const { thresholds, rank } = definition;
  const start = evaluator.start / UNITS_PER_BIT;
  return {
    needsTallies: false,
    scorerFor: (outcomes) => scorerFor(definition, evaluator, outcomes, rank?.floor ?? reported),
    scaleAt: () => ({ start, possible: logOdds(thresholds.possible), match: logOdds(thresholds.match) }),
    reportingFrom: (probability) => learnedMatcher(definition, evaluator, probability),
    summarise: byAttribute,
    secondStage: rank && secondStageOf(rank, { start: evaluator.start, thresholds, reported }),
  };
}

function scorerFor(
  { features, thresholds, rank }: LearnedDefinition,
  evaluator: Evaluator,
  outcomes: readonly (readonly Outcome[])[],
  reported: number,
): Scorer {
  // An enquiry that lacks a value has fewer outcomes than the feature has levels.
  const levels = features.map((feature, index) =>
    at(outcomes, index).map(({ level }) =>
      level === 'missing' ? (feature.missingAs ?? levelCountOf(feature) - 1) : level,
    ),
  );
  const isSame = levels.map((own) => own.every((level, position) => level === position));
  const asLevels = (possible: Possibilities): number[] =>
    possible.map((bits, index) =>
      isSame[index] === true
        ? bits
        : at(levels, index).reduce((all, level, position) => all | (((bits >> position) & 1) << level), 0),
    );

  return {
    threshold: scoreFor(reported),
    upperBound: (possible) => (possible.includes(0) ? -Infinity : evaluator.most(asLevels(possible))),
    lowerBound: (possible) => (possible.includes(0) ? Infinity : evaluator.least(asLevels(possible))),
    verdict(actual) {
      const own = actual.map((position, index) => at(at(levels, index), position));
      return {
        ...judge(evaluator.score(own), { start: evaluator.start, thresholds, reported }),
        contributions: evaluator.explain(own),
        countedWith: [],
        ...(rank && { similarity: similarityAt(at(features, rank.feature), at(own, rank.feature)) }),
      };
    },
  };
}

/** One reason for each attribute, in the words of the feature that pulled hardest in its direction. */
function byAttribute(reasons: readonly Reason[]): Reason[] {
  return Array.from(groupBy(reasons, ({ comparison }) => comparison).values(), (own) => {
    const weight = own.reduce((sum, reason) => sum + reason.weight, 0);
    const chief = own.find(({ level }) => level === 'exact') ?? leastBy(own, (one) => -one.weight * weight);
    const reason = { ...(chief ?? at(own, 0)), weight };
    return reason.comparison === JOINED ? { ...reason, comparison: 'all text', attributes: [] } : reason;
  });
}
