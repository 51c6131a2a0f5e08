// What to ask next. These choices affect cost only: any order gives the same answer.
import { at } from '../../core/collections/at.js';
import { groupBy } from '../../core/collections/group-by.js';
import { leastBy } from '../../core/collections/least-by.js';
import { usefulAgreements } from './cover.js';
import type { Frontier, OpenGroup } from './frontier.js';
import { addUnknowns, type Knowledge, NO } from './knowledge.js';
import type { MatchingTree } from './matching-tree.js';

/** The predicates on one attribute. */
export interface AttributeStep {
  readonly attribute: string;
  readonly predicates: readonly number[];
}

/**
 * The attributes that are open at a node, best first. Nearly every row is a non-match, so the best is the
 * one whose disagreement would lower the bound most for what it costs.
 */
export function rankAttributes(
  tree: MatchingTree,
  knowledge: Knowledge,
  open: Iterable<number>,
  costOf: (step: AttributeStep) => number,
): AttributeStep[] {
  const { predicates } = tree.question;
  const bound = tree.scorer.upperBound(tree.possibilities(knowledge));
  const ranked = Array.from(
    groupBy(open, (predicate) => at(predicates, predicate).attribute),
    ([attribute, own]) => {
      const step = { attribute, predicates: own };
      const disagreeing = knowledge.map((truth, predicate) => (own.includes(predicate) ? NO : truth));
      return {
        step,
        worth: (bound - tree.scorer.upperBound(tree.possibilities(disagreeing))) / costOf(step),
      };
    },
  );
  return ranked.sort((left, right) => right.worth - left.worth).map(({ step }) => step);
}

/** The same for a frontier: ranked for its largest group, with the predicates that any group has open. */
export function nextAttributes(frontier: Frontier, costOf: (step: AttributeStep) => number): AttributeStep[] {
  const largest = largestGroup(frontier);
  if (largest === undefined) {
    return [];
  }
  const open = new Set(frontier.open.flatMap((group) => [...group.open]));
  const unknown = (predicate: number): number => (largest.open.has(predicate) ? 0 : 1);
  const inOrder = [...open].sort((left, right) => unknown(left) - unknown(right) || left - right);
  return rankAttributes(frontier.tree, largest.knowledge, inOrder, costOf);
}

/** The rarest predicate that is open for the largest group: it is the likeliest to fail. */
export function nextPredicate(frontier: Frontier): number | undefined {
  return rarest(frontier.tree, largestGroup(frontier)?.open ?? []);
}

/** The rarest predicate whose failure helps to rule out the rows of which only this is known. */
export function nextProbe(tree: MatchingTree, knowledge: Knowledge): number | undefined {
  const probes = new Set<number>();
  for (const { condition } of usefulAgreements(tree, tree.possibilities(knowledge))) {
    addUnknowns(condition, knowledge, probes);
  }
  return rarest(tree, probes);
}

function rarest({ counts }: MatchingTree, predicates: Iterable<number>): number | undefined {
  return leastBy(predicates, (predicate) => counts.satisfying[predicate] ?? Infinity);
}

function largestGroup(frontier: Frontier): OpenGroup | undefined {
  return leastBy(frontier.open, (group) => -group.candidates.length);
}
