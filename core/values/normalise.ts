import { type DateOrder, parseDate } from './date.js';
import type { Attribute, AttributeType } from './entity-type.js';
import { normaliseText } from './text.js';

/**
 * The version of the rules for normalising and comparing. Raise it with any change that could alter a
 * normalised value or a predicate's answer: sites then rebuild their indexes, and refuse older callers.
 */
export const SEMANTICS_VERSION = 1;

/** Longer text is a document rather than an attribute, and would crowd out a whole message. */
export const MAX_VALUE_LENGTH = 8192;

export type Reading =
  | { readonly kind: 'value'; readonly value: string }
  | { readonly kind: 'missing' }
  /** Compared as missing, but worth reporting. The problem never quotes the value. */
  | { readonly kind: 'unreadable'; readonly problem: string };

const MISSING: Reading = { kind: 'missing' };

// Case matters, because Null and Na are surnames.
const WORDS_FOR_NOTHING = ['NA', 'N/A', 'n/a', '#N/A', 'NULL', 'null', 'NaN', '\\N'];
const WORDS_FOR_UNKNOWN = ['unknown', 'Unknown', 'UNKNOWN'];

const USUAL_PLACEHOLDERS: Readonly<Record<AttributeType, ReadonlySet<string>>> = {
  text: new Set([...WORDS_FOR_NOTHING, ...WORDS_FOR_UNKNOWN, '000-00-0000']),
  date: new Set([
    ...WORDS_FOR_NOTHING,
    ...WORDS_FOR_UNKNOWN,
    ...['Null', 'Na', 'na', 'None', 'NaT', '-', '?'],
    ...['0000-00-00', '00000000', '0001-01-01', '1900-01-01', '9999-12-31'],
  ]),
};

/** Turns a value as someone wrote it into the form that is compared. */
export function normalise(attribute: Attribute, written: string, dateOrder?: DateOrder): Reading {
  const text = written.trim();
  if (text === '' || isPlaceholder(attribute, text)) {
    return MISSING;
  }
  if (text.length > MAX_VALUE_LENGTH) {
    return { kind: 'unreadable', problem: `is longer than ${MAX_VALUE_LENGTH} characters` };
  }
  switch (attribute.type) {
    case 'text': {
      const value = normaliseText(text);
      if (value.length > MAX_VALUE_LENGTH) {
        return { kind: 'unreadable', problem: `is longer than ${MAX_VALUE_LENGTH} characters` };
      }
      return value === '' ? MISSING : { kind: 'value', value };
    }
    case 'date': {
      const value = parseDate(text, dateOrder);
      if (value === undefined) {
        return { kind: 'unreadable', problem: 'is not a calendar date' };
      }
      return isPlaceholder(attribute, value) ? MISSING : { kind: 'value', value };
    }
  }
}

function isPlaceholder(attribute: Attribute, text: string): boolean {
  return attribute.placeholders?.includes(text) ?? USUAL_PLACEHOLDERS[attribute.type].has(text);
}
