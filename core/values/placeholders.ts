import type { AttributeType } from './entity-type.js';

/** A set of spellings, or a rule for them. */
interface Markers {
  has(text: string): boolean;
}

/** What stands for no value: before the type's normalisation, and after it. */
export interface Placeholders {
  readonly written: Markers;
  readonly normalised: Markers;
}

const NONE: Markers = { has: () => false };

// Case matters, because Null and Na are surnames.
const WORDS_FOR_NOTHING = ['NA', 'N/A', 'n/a', '#N/A', 'NULL', 'null', 'NaN', '\\N'];
const WORDS_FOR_UNKNOWN = ['unknown', 'Unknown', 'UNKNOWN'];

const IN_TEXT = new Set([...WORDS_FOR_NOTHING, ...WORDS_FOR_UNKNOWN, '000-00-0000']);

const IN_DATES = new Set([
  ...WORDS_FOR_NOTHING,
  ...WORDS_FOR_UNKNOWN,
  ...['Null', 'Na', 'na', 'None', 'NaT', '-', '?'],
  ...['0000-00-00', '00000000', '0001-01-01', '1900-01-01', '9999-12-31'],
]);

/** No name reads like these, in any case. */
const EXCUSES = ['none', 'unknown', 'missing', 'not known', 'not given', 'not available', 'not applicable'];

/** Where no word is expected, case does not matter, and punctuation alone is a blank. */
const NOT_DATA = String.raw`#?n/?a|n\.a\.|null|nan|nil|\\n|${EXCUSES.join('|')}|[-–—?.*_/() ]+`;

const IN_DATA = matching(new RegExp(`^(?:${NOT_DATA})$`, 'i'));

// One zero counts, because it is what a spreadsheet leaves of many.
const FILLER_DIGITS = matching(/^(?:0|9{4,})$/);

const FILLER_PHONE = String.raw`(?:\+?1[-. (]{1,3})?(?:[-+.() 0]+|[-+.() 9]+)`;

const NOBODY = 'none|unknown|no[-._]?(?:e?mail|reply)|do[-._]?not[-._]?reply';
/** These could be someone's name, so they count only at a domain of the same kind. */
const FILLER_WORD = 'no|na|n/a|null|none|test|unknown|email|noemail|x+';

const TEXT: Placeholders = { written: IN_TEXT, normalised: NONE };
const DATA: Placeholders = { written: IN_DATA, normalised: NONE };
const CODE: Placeholders = { written: IN_DATA, normalised: FILLER_DIGITS };

export const USUAL_PLACEHOLDERS: Readonly<Record<AttributeType, Placeholders>> = {
  text: TEXT,
  'long-text': TEXT,
  category: TEXT,
  'given-name': inNames('fnu'),
  surname: inNames('lnu'),
  'full-name': inNames('fnu lnu', 'unknown unknown'),
  organisation: inNames(),
  address: inNames('homeless', 'no fixed abode', 'no fixed address'),
  postcode: CODE,
  code: CODE,
  phone: {
    written: matching(new RegExp(`^(?:${NOT_DATA}|${FILLER_PHONE})$`, 'i')),
    normalised: matching(/^9+$/),
  },
  email: {
    written: IN_DATA,
    normalised: matching(
      new RegExp(String.raw`^(?:(?:${NOBODY})@|(?:${FILLER_WORD})@(?:${FILLER_WORD})(?:\.|$))`),
    ),
  },
  date: { written: IN_DATES, normalised: IN_DATES },
  number: DATA,
  volume: DATA,
  coordinates: { written: IN_DATA, normalised: new Set(['0,0']) },
};

function inNames(...others: readonly string[]): Placeholders {
  return { written: IN_TEXT, normalised: new Set([...EXCUSES, ...others]) };
}

function matching(pattern: RegExp): Markers {
  return { has: (text) => pattern.test(text) };
}
