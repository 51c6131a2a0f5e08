// One description of a site, and what it means for each watch.
import { createHash } from 'node:crypto';
import type { Dataset, DescribeResponse } from '../../../proto/generated/matchtree/v1/agent.js';
import { modelFor } from '../../service/answers/ask.js';
import type { Subject } from '../../service/answers/subject.js';
import type { Cost, Site } from '../../federation/site.js';
import { availableDatasets, DESCRIBE_MS, joinedSite } from '../../service/answers/unattended.js';
import type { Registry, VersionedModel } from '../../service/registry/registry.js';
import type { Service } from '../../service/service.js';
import type { Post } from './schedule.js';

export interface Visit {
  readonly site: Site;
  readonly description: DescribeResponse;
  /** Just before the site was asked. */
  readonly moment: Date;
}

/** What is to be asked for watches of one entity type and model. */
export interface Plan {
  readonly subject: Subject;
  readonly datasets: readonly Dataset[];
  readonly pinned: ReadonlyMap<string, VersionedModel>;
  /** While it stays the same, so does the outcome. Null if the site gives no version. */
  readonly basis: string | null;
}

/**
 * The versions are read before any snapshot. A write that falls between the two is then in the answer and causes
 * one needless run. In the other order it would be in the version, and be missed.
 */
export async function visitSite({ federation }: Service, name: string, cost: Cost): Promise<Visit> {
  const site = joinedSite(federation, name);
  const moment = new Date();
  return { site, moment, description: await site.describe(Date.now() + DESCRIBE_MS, cost) };
}

export async function planFor(
  registry: Registry,
  { description }: Visit,
  { entity, model: named }: Pick<Post, 'entity' | 'model'>,
): Promise<Plan> {
  const datasets = availableDatasets(description, entity);
  const model = await (named === null ? registry.activeFor(entity) : registry.named(named));
  // The enquiry's attributes were checked when it was made, so only the type's name is needed.
  const subject = { entity: { name: entity, attributes: [] }, model };
  const pinned = new Map<string, VersionedModel>();
  for (const dataset of datasets) {
    pinned.set(dataset.name, await modelFor(registry, subject, dataset));
  }

  const { semantics, purposeRequired, budgets } = description;
  const states = datasets.map(({ name, version, revision, watch }) => {
    return [name, version.toString('hex'), revision, watch, pinned.get(name)?.reference];
  });
  const basis = createHash('sha256')
    .update(JSON.stringify([semantics, purposeRequired, budgets?.perEnquiry, states]))
    .digest('base64url');
  // A site that publishes nothing at all may be hiding what it had, which must not pass for quiet.
  const isVersioned = description.datasets.length > 0 && datasets.every(({ version }) => version.length > 0);
  return { subject, datasets, pinned, basis: isVersioned ? basis : null };
}

export function isQuiet(post: Post, plan: Plan): boolean {
  return plan.basis !== null && post.basis === plan.basis;
}
