import type { LiveIndex } from '../index/live/live-index.js';
import { fingerprintOf } from '../index/request.js';
import type { DatasetDefinition } from '../mapping/dataset.js';
import { otherEndOf, type RelationDefinition } from '../mapping/relation.js';
import { type Grant, grantOf, type Partner } from '../policy/policy.js';
import type { Site } from './site.js';

/** A relation that a partner may follow from one dataset, and where it leads. */
export interface Route {
  readonly relation: RelationDefinition;
  /** The dataset at the other end, as it is served, and the partner's grant of it. */
  readonly dataset: DatasetDefinition;
  readonly grant: Grant;
  /** Undefined while it is being built. */
  readonly index: LiveIndex | undefined;
}

export function routesFrom({ settings, indexes }: Site, partner: Partner, origin: string): Route[] {
  const followed = grantOf(partner, origin)?.follow ?? [];
  if (followed.length === 0) {
    return [];
  }
  const { relations = [], datasets } = settings.current();
  return relations.flatMap((relation) => {
    const wanted = datasets.find(({ name }) => name === otherEndOf(relation, origin));
    const grant = wanted && grantOf(partner, wanted.name);
    if (!followed.includes(relation.name) || wanted === undefined || grant === undefined) {
      return [];
    }
    const index = indexes.serving(wanted.name, grant.rows);
    return { relation, dataset: index?.layout.dataset ?? wanted, grant, index };
  });
}

/** No earlier mapping's index may stand in: its ids could be those of other datasets. */
export function linkIndexOf({ indexes }: Site, { links }: RelationDefinition): LiveIndex | undefined {
  const index = indexes.serving(links.name, undefined);
  const wanted = fingerprintOf({ dataset: links, rowFilter: undefined });
  return index !== undefined && fingerprintOf(index.layout) === wanted ? index : undefined;
}
