import { at } from '../../core/collections/at.js';
import { allOf, ALWAYS, anyOf, type Expression, NEVER, not } from '../../core/logic/expression.js';
import type { Possibilities } from '../model/matcher.js';
import { consequencesOf, YES } from './knowledge.js';
import type { Branch, Counts, MatchingTree } from './matching-tree.js';

/** Leaving a value's rows out of a lookup costs a few bytes, so it is done only if they are at least this many. */
const CROWD = { share: 0.05, rows: 16 };

/** An expression that every row able to reach the threshold satisfies: blocking that loses nothing. */
export interface Cover {
  /** ALWAYS if no agreement is needed to reach the threshold, so that the site has to scan. */
  readonly expression: Expression;
  readonly expectedRows: number;
}

export interface CoverLimits {
  /** A conjunction that is expected to hold for no more rows than this is not narrowed further. */
  readonly fewRows: number;
  /** Nor is any, once the expression has this many conditions. */
  readonly conditions: number;
}

/** As tight a cover as the size of an expression allows. */
export const TIGHTEST_LIMITS: CoverLimits = { fewRows: 0.1, conditions: 128 };

/** A branch whose rows an index can find. */
export interface Agreement {
  readonly comparison: number;
  readonly bit: number;
  readonly condition: Expression;
  /** The expected share of rows that satisfy the condition. */
  readonly share: number;
}

/**
 * Walks the top of the tree for all rows at once, without listing any. It branches on the rarest agreement.
 * Down the yes side it adds agreements until few rows are expected, and emits that conjunction. Down the no
 * side the bound falls, and it stops once the bound is under the threshold.
 */
export function coverOf(tree: MatchingTree, limits: CoverLimits): Cover {
  const possible = tree.possibilities(tree.root());
  const agreements = usefulAgreements(tree, possible).sort((left, right) => left.share - right.share);
  let conditionsLeft = limits.conditions;

  const cover = (node: Possibilities, from: number, rows: number): Cover => {
    if (!tree.canReach(node)) {
      return { expression: NEVER, expectedRows: 0 };
    }
    const everyRow = { expression: ALWAYS, expectedRows: rows };
    const isTop = from === 0;
    if (
      (!isTop && (rows <= limits.fewRows || conditionsLeft <= 0)) ||
      tree.canReach(failingAll(node, agreements, from))
    ) {
      return everyRow;
    }

    const rest = node.slice();
    const parts: Expression[] = [];
    let expectedRows = 0;
    for (let index = from; tree.canReach(rest); index++) {
      const { comparison, bit, condition, share } = at(agreements, index);
      const bits = at(rest, comparison);
      if ((bits & bit) !== 0 && bits !== bit) {
        const agreeing = cover(rest.with(comparison, bit), index + 1, rows * share);
        conditionsLeft -= agreeing.expression === NEVER ? 0 : 1;
        parts.push(allOf([condition, agreeing.expression]));
        expectedRows += agreeing.expectedRows;
        rest[comparison] = bits & ~bit;
      }
    }
    return { expression: anyOf(parts), expectedRows: Math.min(rows, expectedRows) };
  };

  return cover(possible, 0, tree.counts.rows);
}

/** What is possible for a row that has none of the agreements from `from` on, save those it is known to have. */
function failingAll(node: Possibilities, agreements: readonly Agreement[], from: number): Possibilities {
  const rest = node.slice();
  for (let index = from; index < agreements.length; index++) {
    const { comparison, bit } = at(agreements, index);
    const bits = at(rest, comparison);
    rest[comparison] = bits === bit ? bits : bits & ~bit;
  }
  return rest;
}

/**
 * The possible agreements that are worth more than their comparison's not agreeing at all: either when the rest
 * of the row is at its best, or when it agrees in nothing. One that others travel with may count only then.
 */
export function usefulAgreements(tree: MatchingTree, possible: Possibilities): Agreement[] {
  const disagreeing = tree.branches.map((branches, comparison) =>
    branches.reduce(
      (bits, { lookup }, position) => (lookup === ALWAYS ? bits : bits & ~(1 << position)),
      at(possible, comparison),
    ),
  );
  const floor = disagreeing.map((bits, comparison) => bits || at(possible, comparison));

  const { blocking, comparisons } = tree.question.model;
  return tree.branches.flatMap((branches, comparison) => {
    if (blocking?.isSoleLookup === true && comparisons[comparison] !== blocking.comparison) {
      return [];
    }
    const without = at(disagreeing, comparison);
    const raises = (node: Possibilities, bit: number): boolean =>
      tree.scorer.upperBound(node.with(comparison, bit)) >
      tree.scorer.upperBound(node.with(comparison, without));

    const useful: Agreement[] = [];
    branches.forEach(({ lookup }, position) => {
      const bit = (1 << position) & at(possible, comparison) & ~without;
      if (bit !== 0 && (raises(floor, bit) || raises(possible, bit))) {
        useful.push({ comparison, bit, ...withoutCrowd(tree, lookup, branches.slice(0, position)) });
      }
    });
    return useful;
  });
}

/**
 * What is near a very common value is mostly that value itself, whose rows are at an earlier level. Left in, they
 * would make a rare and heavy level look common, and all become candidates.
 */
function withoutCrowd(
  { question, counts }: MatchingTree,
  lookup: Expression,
  earlier: readonly Branch[],
): Pick<Agreement, 'condition' | 'share'> {
  const share = shareOf(lookup, counts);
  const first = earlier[0]?.condition;
  const crowd = first === undefined ? 0 : shareOf(first, counts);
  const isCrowd = crowd >= CROWD.share && crowd * counts.rows >= CROWD.rows;
  if (isCrowd && lookup.kind === 'predicate' && first?.kind === 'predicate') {
    const isWithin = consequencesOf(question.predicates, first.predicate, true).some(
      ([predicate, truth]) => predicate === lookup.predicate && truth === YES,
    );
    if (isWithin) {
      return { condition: allOf([lookup, not(first)]), share: Math.max(0, share - crowd) };
    }
  }
  return { condition: lookup, share };
}

export function shareOf(condition: Expression, counts: Counts): number {
  switch (condition.kind) {
    case 'predicate':
      return (counts.satisfying[condition.predicate] ?? counts.rows) / Math.max(1, counts.rows);
    case 'not':
      return 1;
    case 'all':
      // Attributes share a level because they travel together, so their shares do not multiply.
      return Math.min(1, ...condition.operands.map((operand) => shareOf(operand, counts)));
    case 'any':
      return Math.min(
        1,
        condition.operands.reduce((sum, operand) => sum + shareOf(operand, counts), 0),
      );
  }
}
