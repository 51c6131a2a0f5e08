import { at } from '../../core/collections/at.js';
import { ALWAYS, type Expression, NEVER, predicatesIn, satisfies } from '../../core/logic/expression.js';
import type { Assessment, Outcome, Possibilities, Reason, Scorer, SiteCounts } from '../model/matcher.js';
import {
  addUnknowns,
  consequencesOf,
  knowNothing,
  type Knowledge,
  NO,
  record,
  truthOf,
  type Truth,
  YES,
} from './knowledge.js';
import { askableSuperset, type Question } from './question.js';

/** What is known of how common the enquiry's values are at a site. */
export interface Counts extends SiteCounts {
  /** For each predicate, how many rows satisfy it: exactly for an exact one, at most for another. */
  readonly satisfying: readonly (number | undefined)[];
}

/** An outcome of a comparison. A row has the first of the comparison's outcomes whose condition holds. */
export interface Branch extends Outcome {
  readonly condition: Expression;
  /** What to ask a site in order to find its rows, and perhaps others. ALWAYS if they need agree in nothing. */
  readonly lookup: Expression;
  /** At a term-frequency level: the exact predicate whose count sets the weight. */
  readonly counted?: number;
}

/**
 * One enquiry's tree at one site. It is never built whole: a node is just what is known of a group of rows,
 * and this class says what follows from that.
 */
export class MatchingTree {
  /** For each comparison. The last of each list always holds. */
  readonly branches: readonly (readonly Branch[])[];
  readonly scorer: Scorer;

  constructor(
    readonly question: Question,
    readonly counts: Counts,
  ) {
    this.branches = question.comparisons.map((_, comparison) => this.branchesOf(comparison));
    this.scorer = question.model.matcher.scorerFor(this.branches, counts);
  }

  /** What is known of every row before any is asked about: nothing, but for predicates that none satisfies. */
  root(): Truth[] {
    const { predicates } = this.question;
    const knowledge = knowNothing(predicates);
    this.counts.satisfying.forEach((rows, predicate) => {
      if (rows === 0) {
        record(knowledge, consequencesOf(predicates, predicate, false));
      }
    });
    return knowledge;
  }

  possibilities(knowledge: Knowledge): number[] {
    return this.branches.map((branches) => {
      let possible = 0;
      for (let position = 0; position < branches.length; position++) {
        const truth = truthOf(branches[position]?.condition ?? NEVER, knowledge);
        possible |= truth === NO ? 0 : 1 << position;
        if (truth === YES) {
          break;
        }
      }
      return possible;
    });
  }

  /** Whether a row with these possibilities might be reported. If not, it is dropped unseen. */
  canReach(possible: Possibilities): boolean {
    return this.scorer.upperBound(possible) >= this.scorer.threshold;
  }

  /** The predicates that could still tell one possible outcome from another. With none, the score is known. */
  openPredicates(knowledge: Knowledge, possible: Possibilities): Set<number> {
    const open = new Set<number>();
    this.branches.forEach((branches, comparison) => {
      const bits = at(possible, comparison);
      if (isSettled(bits)) {
        return;
      }
      branches.forEach(({ condition }, position) => {
        if (bits & (1 << position)) {
          addUnknowns(condition, knowledge, open);
        }
      });
    });
    return open;
  }

  /** The score and its reasons, for a node at which no predicate is open. */
  assess(knowledge: Knowledge): Assessment {
    const possible = this.possibilities(knowledge);
    if (!possible.every(isSettled)) {
      throw new Error('A row was scored before all of its levels were known.');
    }
    const actual = possible.map((bits) => 31 - Math.clz32(bits));
    const { contributions, countedWith, ...verdict } = this.scorer.verdict(actual);
    const { comparisons, matcher } = this.question.model;
    const reasons = comparisons.map((comparison, index): Reason => {
      const companions = countedWith[index];
      const { level, counted } = at(at(this.branches, index), at(actual, index));
      return {
        comparison: comparison.name,
        attributes: comparison.attributes,
        level: level === 'missing' ? level : at(comparison.labels, level),
        weight: at(contributions, index),
        ...(companions === undefined
          ? counted !== undefined && { rowsWithValue: at(this.counts.satisfying, counted) }
          : { countedWith: companions.map((other) => at(comparisons, other).name) }),
      };
    });
    return { ...verdict, reasons: matcher.summarise?.(reasons) ?? reasons };
  }

  private branchesOf(comparison: number): Branch[] {
    const { conditions, comparable } = at(this.question.comparisons, comparison);
    const { frequencyLevel } = at(this.question.model.comparisons, comparison);
    const branches: Branch[] = [];
    conditions.forEach((condition, level) => {
      if (level === frequencyLevel) {
        branches.push(...this.frequencyBranches(condition, level));
      } else if (condition !== NEVER) {
        branches.push({ level, condition, lookup: askableSuperset(this.question, condition) });
      }
    });
    if (comparable !== NEVER) {
      branches.push({ level: conditions.length, condition: comparable, lookup: ALWAYS });
    }
    branches.push({ level: 'missing', condition: ALWAYS, lookup: ALWAYS });
    return branches;
  }

  /** One for each value of the enquiry, rarest first: a row that holds several gets the best of them. */
  private frequencyBranches(condition: Expression, level: number): Branch[] {
    const rows = Math.max(1, this.counts.rows);
    const branches = predicatesIn(condition).map((counted) => {
      const count = this.counts.satisfying[counted];
      // A row that agrees is itself one row with the value, however rare that turns out to be.
      const share = { least: Math.max(1, count ?? 1) / rows, most: Math.max(1, count ?? rows) / rows };
      const agrees = satisfies(counted);
      return { level, condition: agrees, lookup: agrees, counted, share };
    });
    return branches.sort((left, right) => left.share.least - right.share.least);
  }
}

function isSettled(bits: number): boolean {
  return (bits & (bits - 1)) === 0;
}

/** Whether even a row that agreed in everything, on values that no other row holds, would go unreported. */
export function hasTooLittleEvidence(question: Question, site: SiteCounts): boolean {
  const tree = new MatchingTree(question, { ...site, satisfying: [] });
  return site.rows > 0 && !tree.canReach(tree.possibilities(tree.root()));
}

/** Whether, with the counts that the tree has, a row that agreed exactly in everything would go unreported. */
export function isTooCommon(tree: MatchingTree): boolean {
  const { predicates, model } = tree.question;
  // A rule may well refuse an exact copy, and that says nothing of how common its values are.
  if (model.comparisons.every(({ frequencyLevel }) => frequencyLevel === undefined)) {
    return false;
  }
  const knowledge = knowNothing(predicates);
  predicates.forEach((predicate, number) => {
    if (predicate.kind === 'agrees' && predicate.comparator.kind === 'exact') {
      record(knowledge, consequencesOf(predicates, number, true));
    }
  });
  return tree.counts.rows > 0 && !tree.canReach(tree.possibilities(knowledge));
}
