import { at } from '../../core/collections/at.js';
import { ALWAYS, type Expression, NEVER, predicatesIn, satisfies } from '../../core/logic/expression.js';
import type { Outcome, Possibilities, Scorer, Verdict } from '../model/matcher.js';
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
import type { Question } from './question.js';

/** What is known of how common the enquiry's values are at a site. */
export interface Counts {
  readonly rows: number;
  /** For each predicate, how many rows satisfy it: exactly for an exact one, at most for another. */
  readonly satisfying: readonly (number | undefined)[];
}

/** An outcome of a comparison. A row has the first of the comparison's outcomes whose condition holds. */
export interface Branch extends Outcome {
  readonly condition: Expression;
  /** Its rows agree with some value of the enquiry, so an index can find them. */
  readonly isAgreement: boolean;
  /** At a term-frequency level: the exact predicate whose count sets the weight. */
  readonly counted?: number;
}

/** Why a record got its part of the weight from one comparison. */
export interface Reason {
  readonly comparison: string;
  readonly attributes: readonly string[];
  readonly level: string;
  readonly weight: number;
  /** At a term-frequency level: how many of the site's rows hold the agreeing value. */
  readonly rowsWithValue?: number;
}

export interface Assessment extends Omit<Verdict, 'contributions'> {
  readonly reasons: readonly Reason[];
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
    this.scorer = question.model.matcher.scorerFor(this.branches);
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
    const { contributions, ...verdict } = this.scorer.verdict(actual);
    const reasons = this.question.model.comparisons.map((comparison, index): Reason => {
      const { level, counted } = at(at(this.branches, index), at(actual, index));
      return {
        comparison: comparison.name,
        attributes: comparison.attributes,
        level: level === 'missing' ? level : at(comparison.labels, level),
        weight: at(contributions, index),
        ...(counted !== undefined && { rowsWithValue: at(this.counts.satisfying, counted) }),
      };
    });
    return { ...verdict, reasons };
  }

  private branchesOf(comparison: number): Branch[] {
    const { conditions, comparable } = at(this.question.comparisons, comparison);
    const { frequencyLevel } = at(this.question.model.comparisons, comparison);
    const branches: Branch[] = [];
    conditions.forEach((condition, level) => {
      if (level === frequencyLevel) {
        branches.push(...this.frequencyBranches(condition, level));
      } else if (condition !== NEVER) {
        branches.push({ level, condition, isAgreement: true });
      }
    });
    if (comparable !== NEVER) {
      branches.push({ level: conditions.length, condition: comparable, isAgreement: false });
    }
    branches.push({ level: 'missing', condition: ALWAYS, isAgreement: false });
    return branches;
  }

  /** One for each value of the enquiry, rarest first: a row that holds several gets the best of them. */
  private frequencyBranches(condition: Expression, level: number): Branch[] {
    const rows = Math.max(1, this.counts.rows);
    const branches = predicatesIn(condition).map((counted) => {
      const count = this.counts.satisfying[counted];
      // A row that agrees is itself one row with the value, however rare that turns out to be.
      const share = { least: Math.max(1, count ?? 1) / rows, most: Math.max(1, count ?? rows) / rows };
      return { level, condition: satisfies(counted), isAgreement: true, counted, share };
    });
    return branches.sort((left, right) => left.share.least - right.share.least);
  }
}

function isSettled(bits: number): boolean {
  return (bits & (bits - 1)) === 0;
}

/** Whether even a row that agreed in everything, on values that no other row holds, would go unreported. */
export function hasTooLittleEvidence(question: Question, rows: number): boolean {
  const tree = new MatchingTree(question, { rows, satisfying: [] });
  return rows > 0 && !tree.canReach(tree.possibilities(tree.root()));
}
