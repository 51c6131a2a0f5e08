import { isOnMenu } from '../../core/comparators/comparator.js';
import { JOINED } from '../../core/comparators/predicate.js';
import { comparesIn } from './comparison.js';
import type { Model } from './model.js';

/** The attributes that a site must let the model read, and not only compare, in the entity type's order. */
export function attributesRead({ entity, comparisons, blocking, joined = [] }: Model): string[] {
  const read = new Set([
    ...joined,
    ...comparesIn(comparisons).flatMap(({ against, comparator }) =>
      against === JOINED || isOnMenu(comparator) ? [] : against,
    ),
    ...Array.from(blocking?.pickers.values() ?? [], ({ attribute }) => attribute),
  ]);
  return entity.attributes.map(({ name }) => name).filter((name) => read.has(name));
}
