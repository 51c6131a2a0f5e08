import { at } from '../../../core/collections/at.js';
import { describePredicate } from '../../../core/comparators/predicate.js';
import { ALWAYS, satisfies } from '../../../core/logic/expression.js';
import { consequencesOf, record } from '../../tree/knowledge.js';
import { nextPredicate, nextProbe } from '../../tree/next-step.js';
import type { Strategy } from '../findings.js';
import { type TestResult, type Walk, walking } from './walk.js';

/** One predicate at a time, learning only which rows satisfy it. */
export const identifiers: Strategy = walking(async (walk, reveal) => {
  await probeUnseenRows(walk);
  for (let next = nextPredicate(walk.frontier); next !== undefined; next = nextPredicate(walk.frontier)) {
    walk.learn(await testOne(walk, next));
  }
  return walk.finish(reveal);
});

/**
 * The rows that have failed every predicate so far are one group, which is never listed. Each probe takes
 * out of it the rows that satisfy one more, until those that are left cannot reach the threshold.
 */
async function probeUnseenRows(walk: Walk): Promise<void> {
  const { tree, remote } = walk;
  const { predicates } = tree.question;
  const unseen = tree.root();
  while (tree.canReach(tree.possibilities(unseen))) {
    const probe = nextProbe(tree, unseen);
    if (probe === undefined) {
      // They can reach the threshold without agreeing in anything more, so they must all be listed.
      walk.admit(ALWAYS, await remote.select(ALWAYS), unseen);
      return;
    }
    const [seen, added] = await Promise.all([testOne(walk, probe), remote.select(satisfies(probe))]);
    walk.learn(seen);
    walk.admit(satisfies(probe), added, record(unseen.slice(), consequencesOf(predicates, probe, true)));
    record(unseen, consequencesOf(predicates, probe, false));
  }
}

function testOne(walk: Walk, predicate: number): Promise<TestResult> {
  return walk.test(describePredicate(at(walk.tree.question.predicates, predicate)), [predicate]);
}
