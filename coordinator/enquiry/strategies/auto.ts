import { isAskable } from '../../../core/comparators/predicate.js';
import { NEVER } from '../../../core/logic/expression.js';
import { acceptanceOf } from '../../tree/acceptance.js';
import { type Cover, type CoverLimits, coverOf, TIGHTEST_LIMITS } from '../../tree/cover.js';
import type { MatchingTree } from '../../tree/matching-tree.js';
import { type AttributeStep, rankAttributes } from '../../tree/next-step.js';
import type { Strategy } from '../findings.js';
import { answersPerCandidate, type Walk, walking } from './walk.js';

/** A further condition takes a few bytes to send, which is what testing one or two candidates takes. */
const COVER_LIMITS: CoverLimits = { fewRows: 4, conditions: 96 };

/** Expected rows take attributes as independent, and those that travel together give many times more. */
const BUDGET_MARGIN = 20;

/** A round trip is thought to be worth this many answers, of a bit each. Up to that, tests travel together. */
const ANSWERS_PER_ROUND_TRIP = 4096;

/** The top of the tree as one index lookup, then tests of single attributes for the candidates it finds. */
export const auto: Strategy = walking(async (walk, reveal) => {
  await walkDown(walk);
  return walk.finish(reveal);
});

/** Until every level is known of every row that might be reported. */
export async function walkDown(walk: Walk): Promise<void> {
  const { tree, frontier } = walk;
  const cover = coverWithin(tree, walk.mostCandidates);
  if (cover.expression !== NEVER) {
    const root = tree.root();
    const open = tree.openPredicates(root, tree.possibilities(root));
    const ranked = walk.askable(rankAttributes(tree, root, open, answersPerCandidate));
    await walk.selectAndTest(cover.expression, worthOneRoundTrip(ranked, cover.expectedRows));
  }
  await walk.settle((ranked) => worthOneRoundTrip(ranked, frontier.size));
}

/** Where a loose cover might not fit the site's budget, more bytes buy one that lists only what is reported. */
function coverWithin(tree: MatchingTree, mostCandidates: number): Cover {
  const cover = coverOf(tree, COVER_LIMITS);
  if (cover.expectedRows * BUDGET_MARGIN <= mostCandidates) {
    return cover;
  }
  const exact = tree.question.predicates.every(isAskable) ? acceptanceOf(tree) : undefined;
  return exact === undefined ? coverOf(tree, TIGHTEST_LIMITS) : { expression: exact, expectedRows: 1 };
}

/** The first step, and as many more as are cheaper to ask now than to wait for. */
function worthOneRoundTrip(ranked: readonly AttributeStep[], candidates: number): AttributeStep[] {
  let answers = 0;
  return ranked.filter((step, index) => {
    answers += index === 0 ? 0 : candidates * answersPerCandidate(step);
    return answers <= ANSWERS_PER_ROUND_TRIP;
  });
}
