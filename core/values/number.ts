import { type Reading, unreadable, valueOrMissing } from './reading.js';

/** Keeps every number within the range of a double, which comparators use. */
const MAX_MAGNITUDE = 300;

const PLAIN_INTEGER = /^[1-9]\d{0,30}$/;
const IN_BRACKETS = /^\((.*)\)$/;
const UNIT = /^([+-]?) ?\p{Sc} ?| ?[\p{Sc}%]$/u;

// Pairs before the last three digits are the Indian way: 12,34,567.
const GROUPED = String.raw`[1-9]\d{0,2}(?<mark>[, '’])(?:\d{3}\k<mark>)*\d{3}|[1-9]\d?,(?:\d\d,)+\d{3}`;
const NUMBER = new RegExp(
  String.raw`^(?<sign>[+-]?)(?=\.?\d)(?<whole>\d*|${GROUPED})(?:\.(?<fraction>\d*))?(?:e(?<exponent>[+-]?\d+))?$`,
  'i',
);

const NOT_A_NUMBER = unreadable('is not a number');

/** The number as plain decimal text. It is never a double on the way, so that 19 digits survive. */
export function readNumber(text: string): Reading {
  if (PLAIN_INTEGER.test(text)) {
    return valueOrMissing(text);
  }

  const plain = text.normalize('NFKC').replace('−', '-');
  const debit = IN_BRACKETS.exec(plain)?.[1];
  const signed = debit === undefined ? plain : `-${debit.trim()}`;
  const parts = NUMBER.exec(signed.replace(UNIT, '$1'))?.groups;
  if (parts === undefined) {
    return NOT_A_NUMBER;
  }

  const fraction = parts.fraction ?? '';
  const digits = `${parts.whole ?? ''}${fraction}`.replace(/\D/g, '').replace(/^0+/, '');
  if (digits === '') {
    return valueOrMissing('0');
  }
  const point = digits.length - fraction.length + Number(parts.exponent ?? 0);
  if (Math.abs(point) > MAX_MAGNITUDE) {
    return unreadable('is too large or too small a number');
  }
  return valueOrMissing(`${parts.sign === '-' ? '-' : ''}${withPointAt(point, digits)}`);
}

function withPointAt(point: number, digits: string): string {
  const whole = point > 0 ? digits.slice(0, point).padEnd(point, '0') : '0';
  const fraction = point > 0 ? digits.slice(point) : '0'.repeat(-point) + digits;
  const significant = fraction.replace(/(?<!0)0+$/, '');
  return significant === '' ? whole : `${whole}.${significant}`;
}
