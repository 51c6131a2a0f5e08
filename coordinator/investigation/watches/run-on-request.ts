import { MatchtreeError } from '../../../core/runtime/errors.js';
import { type Bytes, sumOfBytes } from '../../enquiry/ledger.js';
import { noCost } from '../../federation/site.js';
import type { Service } from '../../service/service.js';
import { recordCosts } from '../../store/ledger.js';
import { commitRuns } from './commit-runs.js';
import { hinder } from './look.js';
import { runBatch } from './run-batch.js';
import { noteQuiet, type Post, postsOf } from './schedule.js';
import { isQuiet, planFor, visitSite } from './visit.js';

interface Refreshed {
  readonly hits: readonly string[];
  readonly bytes: Bytes;
  readonly isOvertaken: boolean;
}

/** Brings a watch up to date at all of its sites. Its owner is waiting, so no site need grant `watch`. */
export async function runOnRequest(
  service: Service,
  watch: string,
): Promise<{ hits: string[]; bytes: Bytes }> {
  const posts = await postsOf(service.pool, watch);
  if (posts.length === 0) {
    throw new MatchtreeError(
      'refused',
      'This watch is off. Set its "mode" to "on-request" or "standing" first.',
    );
  }
  const refreshAt = async (post: Post): Promise<Refreshed[]> => {
    const first = await refresh(service, post);
    // The run that overtook ours may have begun before the request. One that overtakes the second cannot have.
    const again = first.isOvertaken ? await postsOf(service.pool, watch) : [];
    const same = again.find(({ site }) => site === post.site);
    return same === undefined ? [first] : [first, await refresh(service, same)];
  };
  const all = (await Promise.all(posts.map(refreshAt))).flat();
  return { hits: all.flatMap(({ hits }) => hits), bytes: sumOfBytes(all.map(({ bytes }) => bytes)) };
}

async function refresh(service: Service, post: Post): Promise<Refreshed> {
  const { pool, registry } = service;
  const { site, investigator } = post;
  const cost = noCost();
  const noteObstacle = (error: unknown): Promise<undefined> => hinder(service, [post], error);
  const visit = await visitSite(service, site, cost).catch(noteObstacle);
  if (cost.ledger.roundTrips > 0) {
    await recordCosts(pool, [{ ...cost, site, user: investigator.id, enquiries: 0, incomplete: 0 }]);
  }
  const plan = visit && (await planFor(registry, visit, post).catch(noteObstacle));
  const nothing = { hits: [], bytes: cost.bytes, isOvertaken: false };
  if (visit === undefined || plan === undefined) {
    return nothing;
  }
  if (post.isComplete && isQuiet(post, plan)) {
    await noteQuiet(pool, [post], visit.moment);
    return nothing;
  }
  const report = await runBatch(registry, visit, plan, [post], false);
  const { kept, hits } = await commitRuns(service, site, report, false);
  const bytes = sumOfBytes([cost, ...report.spendings].map((spent) => spent.bytes));
  return { hits, bytes, isOvertaken: kept === 0 };
}
