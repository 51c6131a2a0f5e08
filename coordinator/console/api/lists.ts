import type { MOST_IN_PAGE } from '../../api/schemas/shapes.js';
import type { EntityType, Site } from '../../api/schemas/sites.js';
import { type Pages, usePages } from './queries.js';

/** Its type holds it to the server's, without the schemas' library in the bundle. */
export const LONGEST_PAGE: typeof MOST_IN_PAGE = 200;

export function useEntityTypes(): Pages<EntityType> {
  return usePages('/v1/entity-types', { query: { limit: LONGEST_PAGE } });
}

/** What a form offers first: the type that the most sites publish. */
export function usualType(types: readonly EntityType[]): EntityType | undefined {
  return types.toSorted((a, b) => b.sites.length - a.sites.length)[0];
}

/** Those that are down too: one that has never described itself may well hold the entity type. */
export function useSites(enabled = true): Pages<Site> {
  return usePages('/v1/sites', { query: { limit: LONGEST_PAGE }, enabled });
}
