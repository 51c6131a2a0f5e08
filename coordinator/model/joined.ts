// The attribute "*": all of a record's text as one value, for when two tables put the same words in different
// columns. No site has it. The coordinator makes it from values that it has fetched.
import { JOINED } from '../../core/comparators/predicate.js';
import { type Attribute, type NormalisedRecord, WORDY_TYPES } from '../../core/values/entity-type.js';

export const JOINED_ATTRIBUTE: Attribute = { name: JOINED, type: 'long-text' };

export function partsOfJoined(attributes: readonly Attribute[]): string[] {
  return attributes
    .filter(({ type, from }) => from === undefined && (WORDY_TYPES.includes(type) || type === 'code'))
    .map(({ name }) => name);
}

/** Given each part's values. They are sorted, since a site keeps them in no fixed order. */
export function joinedValues(parts: readonly (readonly string[] | undefined)[]): string[] {
  const values = parts.flatMap((own) => own?.toSorted() ?? []);
  return values.length === 0 ? [] : [values.join(' ')];
}

export function withJoined(record: NormalisedRecord, parts: readonly string[]): NormalisedRecord {
  const values = joinedValues(parts.map((part) => record.get(part)));
  return values.length === 0 ? record : new Map([...record, [JOINED, values]]);
}
