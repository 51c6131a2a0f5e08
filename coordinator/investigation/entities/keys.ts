import { createHash } from 'node:crypto';
import type { NormalisedRecord } from '../../../core/values/entity-type.js';
import type { RecordReference } from '../../api/schemas/entities.js';

export function recordKey({ site, dataset, id }: RecordReference): string {
  return digestOf(['record', site.toLowerCase(), dataset, id]);
}

/** The same however the values were spelt, and whoever wrote them. */
export function descriptionKey(type: string, normalised: NormalisedRecord): string {
  const values = Array.from(normalised, ([name, own]) => JSON.stringify([name, own.toSorted()]));
  return digestOf(['description', type, values.sort()]);
}

/** A description has an `author`, who is a user's id. */
export function sourceIdOf(key: string, author?: string): string {
  return uuidOf(['source', key, author]);
}

export function digestOf(parts: readonly unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 32);
}

/** It is of version 8. */
export function uuidOf(parts: readonly unknown[]): string {
  return digestOf(parts).replace(/^(.{8})(.{4})(.{3})(.{3})(.{12}).*/, '$1-$2-8$3-8$4-$5');
}
