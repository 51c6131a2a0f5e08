import type { Entity, Source } from '../../api/schemas/entities.js';
import type { Federation } from '../../federation/federation.js';
import { attributesOf } from './preferred.js';
import { labelOfSource, type SeenEntity, type Sight, summaryOf } from './sight.js';
import type { StoredSource } from './sources.js';

export function profileOf(federation: Federation, { preferences }: Sight, entity: SeenEntity): Entity {
  const { id, sources } = entity;
  return {
    ...summaryOf(id, sources, preferences),
    purpose: purposeOf(entity),
    sources: sources.map((source) => presentSource(federation, source)),
    attributes: attributesOf(sources, preferences),
  };
}

export function purposeOf({ sources }: SeenEntity): string {
  return sources.at(-1)?.purpose ?? '';
}

function presentSource(federation: Federation, source: StoredSource): Source {
  const { id, site, dataset, record, author, state, readAt, problem } = source;
  const datasets = site === null || state === 'gone' ? [] : federation.find(site)?.description?.datasets;
  const relations = datasets?.find(({ name }) => name === dataset)?.relations ?? [];
  return {
    ...{ id, site, dataset, record, author, state, readAt, problem },
    kind: site === null ? 'description' : 'record',
    label: labelOfSource(source) || null,
    relations: relations.map(({ name, dataset: other }) => ({ name, dataset: other })),
  };
}
