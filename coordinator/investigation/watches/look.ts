// What the standing watches do at one site when some of them fall due.
import { at } from '../../../core/collections/at.js';
import { groupBy } from '../../../core/collections/group-by.js';
import { MatchtreeError } from '../../../core/runtime/errors.js';
import { noCost } from '../../federation/site.js';
import { allowanceAt, untilNextMinuteMs } from '../../service/answers/pace.js';
import type { Service } from '../../service/service.js';
import { recordCosts } from '../../store/ledger.js';
import { commitRuns } from './commit-runs.js';
import { runBatch } from './run-batch.js';
import { claimDuePosts, noteQuiet, type Post, putOff, stillStanding } from './schedule.js';
import { isQuiet, type Plan, planFor, type Visit, visitSite } from './visit.js';

const MOST_IN_BATCH = 32;

/** No batch starts later in a look than this, so that the look ends before its claim does. */
const LOOK_MS = 60_000;

const DAY_SECONDS = 86_400;

const NOT_GRANTED =
  "The site does not let us watch. Ask the site's administrator for `watch`, or run this one on request.";
const SPENT =
  "Watches and jobs have used their share of the site's budget. Wait until midnight UTC, or ask the site for a larger one.";
const QUEUED = "The site's rows have changed, and this watch is waiting for its turn.";

interface Batch {
  readonly plan: Plan;
  readonly posts: readonly Post[];
}

/** Why nothing more can be asked of the site for now. */
interface Halt {
  readonly obstacle: string;
  /** As `putOff` takes it. */
  readonly seconds?: number | null;
}

/** One description serves all the watches that are due. It throws only if our own database fails. */
export async function lookAtSite(service: Service, name: string, stopping: AbortSignal): Promise<void> {
  const { pool } = service;
  const until = performance.now() + LOOK_MS;
  const posts = await claimDuePosts(pool, name);
  if (posts.length === 0) {
    return;
  }
  const cost = noCost();
  const visit = await visitSite(service, name, cost).catch((error: unknown) => hinder(service, posts, error));
  if (cost.ledger.roundTrips > 0) {
    await recordCosts(pool, [{ ...cost, site: name, user: undefined, enquiries: 0, incomplete: 0 }]);
  }
  if (visit === undefined) {
    return;
  }

  const queue = batchesOf(await findStale(service, visit, posts));
  while (queue.length > 0) {
    const isOver = stopping.aborted || performance.now() > until;
    const halt = isOver ? { obstacle: QUEUED, seconds: 0 } : await runNext(service, visit, queue);
    if (halt !== undefined) {
      const waiting = queue.flatMap((batch) => batch.posts);
      return putOff(pool, waiting, halt.obstacle, halt.seconds);
    }
  }
}

/** Notes on the posts a cause that their owners can act on. Any other is ours, and is thrown again. */
export async function hinder({ pool }: Service, posts: readonly Post[], error: unknown): Promise<undefined> {
  if (!(error instanceof MatchtreeError)) {
    throw error;
  }
  await putOff(pool, posts, error.message);
  return undefined;
}

/** Settles those that need no run, and gives the others in the order in which they came. */
async function findStale(service: Service, visit: Visit, posts: readonly Post[]): Promise<[Post, Plan][]> {
  const { pool, registry } = service;
  const stale = new Map<Post, Plan>();
  for (const alike of groupBy(posts, ({ entity, model }) => JSON.stringify([entity, model])).values()) {
    const plan = await planFor(registry, visit, at(alike, 0)).catch((error: unknown) =>
      hinder(service, alike, error),
    );
    if (plan === undefined) {
      continue;
    }
    if (plan.datasets.length > 0 && !plan.datasets.some(({ watch }) => watch)) {
      await putOff(pool, alike, NOT_GRANTED, null);
      continue;
    }
    const quiet = alike.filter((post) => isQuiet(post, plan));
    await noteQuiet(pool, quiet, visit.moment);
    alike.filter((post) => !isQuiet(post, plan)).forEach((post) => stale.set(post, plan));
  }
  return posts.flatMap((post): [Post, Plan][] => {
    const plan = stale.get(post);
    return plan === undefined ? [] : [[post, plan]];
  });
}

/** A stream has one investigator and one purpose. A watch that failed last time goes alone, to spoil no other. */
function batchesOf(stale: readonly [Post, Plan][]): Batch[] {
  const groups = groupBy(stale, ([{ watch, isComplete, investigator, purpose, entity, model, dateOrder }]) =>
    isComplete ? JSON.stringify([investigator.id, purpose, entity, model, dateOrder]) : watch,
  );
  return Array.from(groups.values(), (group) => ({
    plan: at(group, 0)[1],
    posts: group.map(([post]) => post),
  }));
}

/** Runs as much of the first batch as the budgets allow. What is still to do is left in the queue. */
async function runNext(service: Service, visit: Visit, queue: Batch[]): Promise<Halt | undefined> {
  const { pool, registry, log } = service;
  const { plan, posts } = at(queue, 0);
  const { site } = at(posts, 0);
  const budgets = plan.datasets.length === 0 ? undefined : visit.description.budgets;
  const allowance = await allowanceAt(pool, site, budgets, Math.max(1, plan.datasets.length));
  if (allowance.kind !== 'rows') {
    return allowance.kind === 'spent'
      ? { obstacle: SPENT, seconds: untilMidnightSeconds() }
      : { obstacle: allowance.reason, seconds: untilNextMinuteMs() / 1000 };
  }

  const size = Math.min(MOST_IN_BATCH, allowance.rows);
  queue.shift();
  if (posts.length > size) {
    // To the back, so that one user's many watches do not keep the others' waiting.
    queue.push({ plan, posts: posts.slice(size) });
  }
  const batch = await stillStanding(pool, site, posts.slice(0, size));
  if (batch.length === 0) {
    return undefined;
  }

  const { runs, spendings, failures } = await runBatch(registry, visit, plan, batch, true);
  const spent = failures.find(({ per }) => per === 'minute' || per === 'day');
  const silence = failures.find(({ code }) => code === 'unavailable');
  // A site refuses a whole batch for one enquiry, and does not say which.
  const isInDoubt = failures.length > 0 && batch.length > 1 && silence === undefined;
  const isUndone = spent !== undefined || isInDoubt;
  const { kept, hits } = await commitRuns(service, site, { runs: isUndone ? [] : runs, spendings }, true);
  log.info({ event: 'watches', site, runs: kept, hits: hits.length });
  if (isUndone) {
    queue.push(...batch.map((post) => ({ plan, posts: [post] })));
  }
  if (spent !== undefined) {
    const seconds = spent.per === 'day' ? untilMidnightSeconds() : untilNextMinuteMs() / 1000;
    return { obstacle: spent.message, seconds };
  }
  return silence && { obstacle: silence.message };
}

/** A minute past, to allow for the site's clock. */
function untilMidnightSeconds(): number {
  return DAY_SECONDS - ((Date.now() / 1000) % DAY_SECONDS) + 60;
}
