import type { TlsIdentity } from '../core/runtime/certificates/authority.js';
import type { IndexRequest } from './index/indexes.js';
import type { DatasetDefinition } from './mapping/dataset.js';
import type { RelationDefinition } from './mapping/relation.js';
import { grantOf, type Policy } from './policy/policy.js';

/** All that can change while an agent runs. */
export interface AgentSettings {
  readonly datasets: readonly DatasetDefinition[];
  readonly relations?: readonly RelationDefinition[] | undefined;
  readonly policy: Policy;
  readonly tls: TlsIdentity;
}

/** An index for each set of rows that some partner may see. A dataset that nobody may see yet gets a whole one. */
export function indexRequestsOf({
  datasets,
  relations = [],
  policy,
}: Omit<AgentSettings, 'tls'>): IndexRequest[] {
  const ofDatasets = datasets.flatMap((dataset) => {
    const grants = policy.partners.flatMap((partner) => grantOf(partner, dataset.name) ?? []);
    const filters = grants.length === 0 ? [undefined] : new Set(grants.map(({ rows }) => rows));
    return Array.from(filters, (rowFilter) => ({ dataset, rowFilter }));
  });
  // Partners share a relation's index: what is hidden from one is left out when the links' ends are read.
  return [...ofDatasets, ...relations.map(({ links }) => ({ dataset: links, rowFilter: undefined }))];
}
