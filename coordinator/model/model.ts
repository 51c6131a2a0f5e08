import { type Comparator, isOnMenu } from '../../core/comparators/comparator.js';
import type { EntityType } from '../../core/values/entity-type.js';
import { comparesIn, type Comparison } from './comparison.js';
import type { ModelDefinition } from './definition.js';
import { fellegiSunter } from './fellegi-sunter.js';
import type { Matcher } from './matcher.js';

/** Everything that decides an enquiry's answer. It never leaves the coordinator. */
export interface Model {
  readonly entity: EntityType;
  readonly comparisons: readonly Comparison[];
  readonly matcher: Matcher;
}

export function modelOf(definition: ModelDefinition): Model {
  return {
    entity: definition.entity,
    comparisons: definition.comparisons,
    matcher: fellegiSunter(definition),
  };
}

/** The attributes that can affect a score, in the entity type's order. */
export function comparedAttributes({ entity, comparisons }: Omit<Model, 'matcher'>): string[] {
  const compared = new Set([
    ...comparisons.flatMap(({ attributes }) => attributes),
    ...comparesIn(comparisons).flatMap(({ attribute, against }) => [attribute, against]),
  ]);
  return entity.attributes.map(({ name }) => name).filter((name) => compared.has(name));
}

/** What a site's index of an attribute must serve for every level of the model to be quick. */
export function comparatorsToIndex(
  { comparisons }: Pick<Model, 'comparisons'>,
  attribute: string,
): Comparator[] {
  return comparesIn(comparisons)
    .filter(({ against, comparator }) => against === attribute && isOnMenu(comparator))
    .map(({ comparator }) => comparator);
}
