/** Where a comparator can be used. */
import { ATTRIBUTE_TYPES, type AttributeType } from '../values/entity-type.js';
import type { Comparator } from './kinds.js';

const NUMBERS: readonly AttributeType[] = ['number', 'volume'];
const NOT_TEXT: readonly AttributeType[] = [...NUMBERS, 'date', 'coordinates'];
const TEXT = ATTRIBUTE_TYPES.filter((type) => !NOT_TEXT.includes(type));
const WORDS = TEXT.filter((type) => type !== 'phone');
const SPELT: readonly AttributeType[] = [...TEXT, 'date'];
const NAMES: readonly AttributeType[] = ['text', 'given-name', 'surname', 'full-name'];
const ORGANISATIONS: readonly AttributeType[] = ['text', 'organisation'];

const TYPES: Readonly<Record<Comparator['kind'], readonly AttributeType[]>> = {
  exact: ATTRIBUTE_TYPES,
  'edit-distance': ATTRIBUTE_TYPES,
  letters: WORDS,
  spaceless: WORDS,
  'sorted-words': WORDS,
  soundex: WORDS,
  metaphone: WORDS,
  'double-metaphone': WORDS,
  nickname: NAMES,
  // One file may write a category in full and another by its letter, as with sex.
  initial: [...NAMES, 'category'],
  'person-name': NAMES,
  organisation: ORGANISATIONS,
  'legal-form': ORGANISATIONS,
  'other-legal-form': ORGANISATIONS,
  address: ['text', 'address'],
  'edit-similarity': SPELT,
  jaro: SPELT,
  'jaro-winkler': SPELT,
  'monge-elkan': WORDS,
  'needleman-wunsch': SPELT,
  'smith-waterman': SPELT,
  jaccard: TEXT,
  cosine: TEXT,
  containment: TEXT,
  shared: TEXT,
  unshared: TEXT,
  'tf-idf': TEXT,
  'word-alignment': WORDS,
  number: NUMBERS,
  percent: NUMBERS,
  days: ['date'],
  years: ['date'],
  'date-digit': ['date'],
  'date-swapped': ['date'],
  'date-partial': ['date'],
  distance: ['coordinates'],
  // Steps can make one kind of value from another, such as a number from an address.
  prepared: ATTRIBUTE_TYPES,
};

const OFF_MENU: readonly Comparator['kind'][] = ['tf-idf', 'word-alignment', 'prepared', 'unshared'];

/** The attribute types that it makes sense on. */
export function typesFor(comparator: Comparator): readonly AttributeType[] {
  return TYPES[comparator.kind];
}

/**
 * Whether a site can be asked it. The others hold a pattern or a table, which no request may carry, or agree with
 * values that share nothing, which no index can find.
 */
export function isOnMenu(comparator: Comparator): boolean {
  if (comparator.kind === 'nickname') {
    return comparator.groups === undefined;
  }
  return !OFF_MENU.includes(comparator.kind);
}
