/**
 * A record's values are stored as one string, so that a row costs one field to send and nothing to parse
 * until an attribute is wanted. Normalised values hold no control characters, so two serve as separators.
 */
import { at } from '../../../core/collections/at.js';

export const AFTER_CELL = '\x1f';
export const BETWEEN_VALUES = '\x1e';
const NO_VALUES: readonly string[] = [];

export function cellAt(packed: string, attribute: number): readonly string[] {
  let start = 0;
  for (let skipped = 0; skipped < attribute; skipped++) {
    start = packed.indexOf(AFTER_CELL, start) + 1;
  }
  const cell = packed.slice(start, packed.indexOf(AFTER_CELL, start));
  if (cell === '') {
    return NO_VALUES;
  }
  return cell.includes(BETWEEN_VALUES) ? cell.split(BETWEEN_VALUES) : [cell];
}

/** A value that is not normalised may hold anything, the separators included. */
export function packVerbatim(written: string): string {
  return Buffer.from(written).toString('base64url');
}

export function unpackVerbatim(value: string): string {
  return Buffer.from(value, 'base64url').toString();
}

// The site's own spellings are kept too, so that a reveal shows the very version of a row that was scored.
// Most follow from the normalised value, and then one character says how.
const AS_NORMALISED = '=';
const CAPITALISED = '^';
const UPPER_CASE = '!';
const HYPHENATED = '-';
const SPELT_OUT = ':';

export function spellingsAt(packedSpellings: string, packedValues: string, attribute: number): string[] {
  const values = cellAt(packedValues, attribute);
  return cellAt(packedSpellings, attribute).map((abbreviation, index) =>
    expand(abbreviation, at(values, index)),
  );
}

export function abbreviate(spelling: string, value: string): string {
  if (spelling === value) {
    return AS_NORMALISED;
  }
  if (spelling === capitalise(value)) {
    return CAPITALISED;
  }
  if (spelling === value.toUpperCase()) {
    return UPPER_CASE;
  }
  if (spelling === value.replaceAll(' ', '-')) {
    return HYPHENATED;
  }
  return SPELT_OUT + spelling.replaceAll(AFTER_CELL, ' ').replaceAll(BETWEEN_VALUES, ' ');
}

function expand(abbreviation: string, value: string): string {
  switch (abbreviation) {
    case AS_NORMALISED:
      return value;
    case CAPITALISED:
      return capitalise(value);
    case UPPER_CASE:
      return value.toUpperCase();
    case HYPHENATED:
      return value.replaceAll(' ', '-');
    default:
      return abbreviation.slice(SPELT_OUT.length);
  }
}

function capitalise(value: string): string {
  let capitalised = '';
  for (let start = 0; start < value.length;) {
    const end = value.indexOf(' ', start) + 1 || value.length;
    capitalised += value.charAt(start).toUpperCase() + value.slice(start + 1, end);
    start = end;
  }
  return capitalised;
}
