import { isAskable } from '../../../core/comparators/predicate.js';
import { NEVER } from '../../../core/logic/expression.js';
import { acceptanceOf } from '../../tree/acceptance.js';
import { coverOf, TIGHTEST_LIMITS } from '../../tree/cover.js';
import { rankAttributes } from '../../tree/next-step.js';
import type { Strategy } from '../findings.js';
import { walking } from './walk.js';

/**
 * The tree's accepting paths as one expression. The rows that satisfy it are the answer, so their levels and
 * records are asked for in the same round trip. If the expression would be too large, or cannot be asked, a
 * superset is sent instead, and the reveal waits for the tests.
 */
export const concurrent: Strategy = walking(async (walk, reveal) => {
  const { tree, remote } = walk;
  // A second stage may drop rows that the tree accepts, and those must not be revealed.
  const isFinal = tree.question.model.matcher.secondStage === undefined;
  const exact = isFinal && tree.question.predicates.every(isAskable) ? acceptanceOf(tree) : undefined;
  const expression = exact ?? coverOf(tree, TIGHTEST_LIMITS).expression;
  if (expression === NEVER) {
    return walk.finish(reveal);
  }
  const root = tree.root();
  const steps = rankAttributes(tree, root, tree.openPredicates(root, tree.possibilities(root)), () => 1);
  const [, revealed] = await Promise.all([
    walk.selectAndTest(expression, walk.askable(steps)),
    exact === undefined ? undefined : remote.reveal(reveal, 'latest'),
  ]);
  await walk.settle((ranked) => ranked);
  return walk.finish(reveal, revealed);
});
