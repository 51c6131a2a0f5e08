import { readCode } from './code.js';
import { readCoordinates } from './coordinates.js';
import { type DateOrder, parseDate } from './date.js';
import { readEmail } from './email.js';
import type { Attribute, AttributeType } from './entity-type.js';
import { normalisePersonName, normaliseProperName } from './names.js';
import { readNumber } from './number.js';
import { readPhone } from './phone.js';
import { USUAL_PLACEHOLDERS } from './placeholders.js';
import { readPostcode } from './postcode.js';
import { prepare } from './prepare.js';
import { MISSING, type Reading, unreadable, valueOrMissing } from './reading.js';
import { normaliseText } from './text.js';
import { readVolume } from './volume.js';

export type { Reading };

/**
 * The version of the rules for normalising and comparing. Raise it with any change that could alter a
 * normalised value or a predicate's answer: sites then rebuild their indexes, and refuse older callers.
 */
export const SEMANTICS_VERSION = 1;

/** Longer text is a document rather than an attribute, and would crowd out a whole message. */
export const MAX_VALUE_LENGTH = 8192;

const TOO_LONG = unreadable(`is longer than ${MAX_VALUE_LENGTH} characters`);
const NOT_A_DATE = unreadable('is not a calendar date');
const NO_DATE_ORDER = unreadable('needs a date order (dmy or mdy), or to be written year first');

/** For these a listed placeholder is also sought after normalising, so that 1900-01-01 covers 1 Jan 1900. */
const TYPES_WITHOUT_CASE: ReadonlySet<AttributeType> = new Set([
  'postcode',
  'phone',
  'email',
  'code',
  'date',
  'number',
  'volume',
  'coordinates',
]);

/**
 * Turns a value as someone wrote it into the form that is compared. That form is never empty, and holds no
 * control character or backslash, so it can go into COPY text as it is.
 */
export function normalise(attribute: Attribute, written: string, dateOrder?: DateOrder): Reading {
  const text = written.trim();
  if (text === '' || isWrittenPlaceholder(attribute, text)) {
    return MISSING;
  }
  if (text.length > MAX_VALUE_LENGTH) {
    return TOO_LONG;
  }

  const reading = withinLimit(readAsType(attribute, text, dateOrder));
  if (reading.kind !== 'value') {
    return reading;
  }
  if (isNormalisedPlaceholder(attribute, reading.value)) {
    return MISSING;
  }
  return attribute.prepare === undefined
    ? reading
    : withinLimit(valueOrMissing(prepare(attribute.prepare, reading.value)));
}

function readDate(text: string, order: DateOrder | undefined): Reading {
  const date = parseDate(text, order);
  if (date !== undefined) {
    return valueOrMissing(date);
  }
  const lacksOrder = order === undefined && (parseDate(text, 'dmy') ?? parseDate(text, 'mdy')) !== undefined;
  return lacksOrder ? NO_DATE_ORDER : NOT_A_DATE;
}

function readAsType(attribute: Attribute, text: string, dateOrder: DateOrder | undefined): Reading {
  switch (attribute.type) {
    case 'text':
    case 'long-text':
    case 'category':
      return valueOrMissing(normaliseText(text, attribute.keepAccents));
    case 'date':
      return readDate(text, dateOrder);
    case 'given-name':
    case 'surname':
    case 'full-name':
      return valueOrMissing(normalisePersonName(text, attribute.keepAccents));
    case 'organisation':
    case 'address':
      return valueOrMissing(normaliseProperName(text, attribute.keepAccents));
    case 'postcode':
      return readPostcode(text);
    case 'phone':
      return readPhone(text, attribute.region);
    case 'email':
      return readEmail(text);
    case 'code':
      return readCode(text, attribute.keepAccents);
    case 'number':
      return readNumber(text);
    case 'volume':
      return readVolume(text);
    case 'coordinates':
      return readCoordinates(text);
  }
}

function withinLimit(reading: Reading): Reading {
  return reading.kind === 'value' && reading.value.length > MAX_VALUE_LENGTH ? TOO_LONG : reading;
}

function isWrittenPlaceholder(attribute: Attribute, text: string): boolean {
  return attribute.placeholders?.includes(text) ?? USUAL_PLACEHOLDERS[attribute.type].written.has(text);
}

function isNormalisedPlaceholder(attribute: Attribute, value: string): boolean {
  if (attribute.placeholders === undefined) {
    return USUAL_PLACEHOLDERS[attribute.type].normalised.has(value);
  }
  return TYPES_WITHOUT_CASE.has(attribute.type) && attribute.placeholders.includes(value);
}
