import { at } from '../../../core/collections/at.js';
import type { Decision, Matcher, Outcome, Score, Scorer } from '../matcher.js';
import { logOdds, probabilityAt } from '../odds.js';
import type { UnblockedModel } from '../unblocked-model.js';
import type { RulesDefinition } from './definition.js';
import { explainByAttribute } from './explain.js';
import {
  decidingGroup,
  formulasOf,
  type GroupFormula,
  type Passes,
  supportersOf,
  supportOf,
} from './formula.js';
import { comparisonOf } from './test-comparison.js';

/** The nominal odds of a pair for which no group holds are this many bits below those of a possible match. */
const NON_MATCH_BITS = 10;

/**
 * A score is that of the decision, plus the groups' support, which never reaches the next decision's. Without the
 * support, one group's failing would not lower the bound while another might hold. The tree would then see no
 * agreement that is worth looking up, and scan.
 */
const SCORES: Readonly<Record<Decision, Score>> = { 'non-match': 0, possible: 2 ** 10, match: 2 ** 11 };

const RISING: readonly Decision[] = ['non-match', 'possible', 'match'];

interface Rules {
  readonly groups: readonly GroupFormula[];
  /** The nominal probability of each decision. */
  readonly probabilities: Readonly<Record<Decision, number>>;
  /** The odds before any evidence, in bits. */
  readonly start: number;
}

export function rulesModel(definition: RulesDefinition): UnblockedModel {
  const { entity, thresholds } = definition;
  const { groups, literals } = formulasOf(definition.groups);
  const comparisons = literals.map(({ test, isNegated }) => comparisonOf(test, isNegated, definition));
  const start = logOdds(thresholds.possible) - NON_MATCH_BITS;
  const rules = { groups, start, probabilities: { ...thresholds, 'non-match': probabilityAt(start) } };

  const reportingFrom = (probability: number): Matcher => ({
    needsTallies: false,
    scorerFor: (outcomes) => scorerFor(rules, outcomes, probability),
    scaleAt: () => ({ start, possible: logOdds(thresholds.possible), match: logOdds(thresholds.match) }),
    reportingFrom,
    summarise: (reasons) =>
      explainByAttribute(
        reasons,
        groups,
        (literal) => at(reasons, literal).level === at(comparisons, literal).labels[0],
      ),
  });
  return { entity, comparisons, matcher: reportingFrom(thresholds.possible) };
}

/** The bounds are three-valued logic: the upper takes each open test to pass, and the lower takes it to fail. */
function scorerFor(
  { groups, probabilities, start }: Rules,
  outcomes: readonly (readonly Outcome[])[],
  reported: number,
): Scorer {
  // A test that this enquiry cannot pass has no outcome for that.
  const passing = outcomes.map((own) => (own[0]?.level === 0 ? 1 : 0));
  const least = RISING.find((decision) => probabilities[decision] >= reported);
  const threshold = least === undefined ? 2 * SCORES.match : SCORES[least];
  return {
    threshold,
    upperBound: (possible) =>
      scoreOf(groups, (literal) => (at(possible, literal) & at(passing, literal)) !== 0),
    lowerBound: (possible) =>
      scoreOf(groups, (literal) => (at(possible, literal) & ~at(passing, literal)) === 0),
    verdict(actual) {
      const passes: Passes = (literal) => at(actual, literal) === 0 && at(passing, literal) === 1;
      const group = decidingGroup(groups, passes);
      const decision = group?.decision ?? 'non-match';
      const weight = group === undefined ? 0 : logOdds(probabilities[decision]) - start;
      const supporters = new Set(group && supportersOf(group.formula, passes));
      return {
        decision,
        probability: probabilities[decision],
        weight,
        margin: scoreOf(groups, passes) - threshold,
        contributions: actual.map((_, literal) => (supporters.has(literal) ? weight / supporters.size : 0)),
        countedWith: [],
      };
    },
  };
}

function scoreOf(groups: readonly GroupFormula[], passes: Passes): Score {
  let best = 0;
  let support = 0;
  for (const { decision, formula } of groups) {
    const own = supportOf(formula, passes);
    best = own === 0 ? best : Math.max(best, SCORES[decision]);
    support += own;
  }
  return best + support;
}
