/**
 * Index keys. The promise: if two values agree, the `storedKeys` of one and the `probeKeys` of the other
 * share a key. Keys are hashes, so they find a superset, and the comparator confirms.
 */
import { leastBy } from '../../collections/least-by.js';
import type { AttributeType } from '../../values/entity-type.js';
import type { Comparator } from '../kinds.js';
import { cellTerms } from './cell-terms.js';
import {
  editLayers,
  type EditScheme,
  identifyingKeys,
  indexesEdits,
  probeEditKeys,
  storedEditKeys,
} from './edit-keys.js';
import { exactKey } from './hash.js';
import { familyName, familyOf, indexableOverlapOf, type KeyFamily, TERMS } from './key-families.js';
import { probeTokenKeys, storedTokenKeys } from './token-keys.js';

export { exactKey, identifyingKeys };

type SaltedFamily = KeyFamily & { readonly salt: number };

/** How one attribute is indexed. It is plain JSON, and the same for any comparators with the same needs. */
export interface KeyScheme extends EditScheme {
  readonly families: readonly SaltedFamily[];
}

/** Exact values are always indexed. A comparator that has no keys is passed over. */
export function keyScheme(salt: number, type: AttributeType, indexed: readonly Comparator[]): KeyScheme {
  const limits = indexed.flatMap((comparator) =>
    comparator.kind === 'edit-distance' ? [comparator.max] : [],
  );
  const needed = indexed.flatMap((comparator) => familyOf(comparator) ?? []);
  const families = [...new Map(needed.map((family) => [familyName(family), family]))]
    .sort(([left], [right]) => (left < right ? -1 : 1))
    .map(([name, family]) => ({ ...family, salt: exactKey(salt, name) }));
  return { salt, layers: editLayers(type, limits), families };
}

/** The keys under which a value is stored. */
export function storedKeys(scheme: KeyScheme, value: string): number[] {
  const editKeys = storedEditKeys(scheme, value);
  if (scheme.families.length === 0) {
    return editKeys;
  }
  return [...new Set(editKeys.concat(...scheme.families.map((family) => storedFamilyKeys(family, value))))];
}

/**
 * The keys to look under, with "has any of", for the stored values that agree with this one; none if nothing
 * can agree. Undefined, whatever the value, if the scheme has no keys for the comparator. `frequencyOf`
 * estimates how many values are stored under a key: a poor estimate costs time, and loses nothing.
 */
export function probeKeys(
  scheme: KeyScheme,
  comparator: Comparator,
  value: string,
  frequencyOf: (key: number) => number,
): number[] | undefined {
  if (comparator.kind === 'exact') {
    return identifyingKeys(scheme, value);
  }
  if (comparator.kind === 'edit-distance') {
    return indexesEdits(scheme, comparator.max) ? probeEditKeys(scheme, comparator.max, value) : undefined;
  }
  const needed = familyOf(comparator);
  if (needed === undefined) {
    return undefined;
  }
  if (needed.kind === 'cells') {
    return probeCellKeys(scheme, needed, value);
  }
  const salt = scheme.families.find((family) => familyName(family) === familyName(needed))?.salt;
  if (salt === undefined) {
    return undefined;
  }
  if (needed.kind === 'terms') {
    return keysOfTerms(salt, TERMS[needed.of].sought(value));
  }
  const overlap = indexableOverlapOf(comparator);
  return overlap === undefined ? undefined : probeTokenKeys(salt, overlap, value, frequencyOf);
}

/** Whether `probeKeys` may call `frequencyOf`. */
export function wantsFrequencies(scheme: KeyScheme): boolean {
  return scheme.families.some(({ kind }) => kind === 'tokens');
}

function storedFamilyKeys(family: SaltedFamily, value: string): number[] {
  switch (family.kind) {
    case 'terms':
      return keysOfTerms(family.salt, TERMS[family.of].stored(value));
    case 'tokens':
      return storedTokenKeys(family.salt, family, value);
    case 'cells':
      return keysOfTerms(family.salt, cellTerms(family.of, family.tolerance, 0).stored(value));
  }
}

/** Takes the narrowest cells that are wide enough. */
function probeCellKeys(
  scheme: KeyScheme,
  needed: Extract<KeyFamily, { kind: 'cells' }>,
  value: string,
): number[] | undefined {
  const wideEnough = scheme.families
    .filter((family) => family.kind === 'cells')
    .filter(({ of, tolerance }) => of === needed.of && tolerance >= needed.tolerance);
  const family = leastBy(wideEnough, ({ tolerance }) => tolerance);
  return family === undefined
    ? undefined
    : keysOfTerms(family.salt, cellTerms(family.of, family.tolerance, needed.tolerance).sought(value));
}

function keysOfTerms(salt: number, terms: readonly string[]): number[] {
  return [...new Set(terms.map((term) => exactKey(salt, term)))];
}
