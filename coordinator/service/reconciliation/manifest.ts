import type { EntityType } from '../../../core/values/entity-type.js';
import {
  BATCH_SIZE,
  type Manifest,
  type Named,
  type ServiceAddress,
} from '../../api/schemas/reconciliation.js';

export function manifestOf(origin: string, entity: EntityType, address: ServiceAddress): Manifest {
  const { token, sites, purpose = '' } = address;
  const endpoint = `${origin}/v1/reconcile/${encodeURIComponent(entity.name)}`;
  // A client joins the path to the URL as text and then adds its own parameters, so ours must come last.
  const kept = new URLSearchParams({ ...(token && { token }), ...(sites && { sites }) });
  const search = kept.size === 0 ? '' : `?${kept.toString()}`;
  return {
    versions: ['0.2'],
    // It tells apart the services that one user has added.
    name: `Matchtree: ${[entity.name, sites, purpose].filter(Boolean).join(' / ')}`,
    identifierSpace: `${origin}/v1/sites/`,
    schemaSpace: `${origin}/v1/entity-types#${encodeURIComponent(entity.name)}`,
    defaultTypes: [typeOf(entity)],
    batchSize: BATCH_SIZE,
    suggest: {
      property: { service_url: endpoint, service_path: `/suggest/property${search}` },
      type: { service_url: endpoint, service_path: `/suggest/type${search}` },
    },
  };
}

export function typeOf({ name }: EntityType): Named {
  return { id: name, name };
}
