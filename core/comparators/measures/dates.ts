import { range } from '../../collections/range.js';
import { shortFormTerms, type Terms } from '../keys/terms.js';
import { rememberRecent } from '../memo.js';
import { type Measure, measureBy } from './measure.js';

const DATE = /^\d{4}(?:-(?:0[1-9]|1[0-2])(?:-(?:0[1-9]|[12]\d|3[01]))?)?$/;
const YEAR_LENGTH = 'YYYY'.length;
const MONTH_LENGTH = 'YYYY-MM'.length;
const DAY_LENGTH = 'YYYY-MM-DD'.length;
const MILLISECONDS_A_DAY = 86_400_000;

/** The calendar repeats after this many years. Adding them keeps `Date.UTC` from reading year 50 as 1950. */
const CALENDAR_CYCLE = 400;

export function yearOf(value: string): number | undefined {
  return DATE.test(value) ? Number(value.slice(0, YEAR_LENGTH)) : undefined;
}

/** Counts from an arbitrary day. A partial date has no day. */
export const dayOf = rememberRecent((value): number | undefined => {
  if (!isFullDate(value)) {
    return undefined;
  }
  const year = Number(value.slice(0, YEAR_LENGTH)) + CALENDAR_CYCLE;
  return Date.UTC(year, Number(value.slice(5, 7)) - 1, Number(value.slice(8))) / MILLISECONDS_A_DAY;
});

/** The same for a date and for that date with its day and month swapped. */
export function unorderedDateOf(value: string): string | undefined {
  if (!isFullDate(value)) {
    return undefined;
  }
  const month = value.slice(5, 7);
  const day = value.slice(8);
  return month <= day ? value : `${value.slice(0, YEAR_LENGTH)}-${day}-${month}`;
}

export function periodMeasure(timeOf: (value: string) => number | undefined, within: number): Measure {
  return measureBy(
    timeOf,
    (left, right) => Math.abs(left - right) <= within,
    (left, right) => 1 / (1 + Math.abs(left - right) / Math.max(1, within)),
  );
}

export const DATE_PARTIAL = measureBy(
  asDate,
  (left, right) => left.length !== right.length && (left.startsWith(right) || right.startsWith(left)),
);

export const DATE_PARTIAL_TERMS = shortFormTerms(
  (value) => (DATE.test(value) && value.length < DAY_LENGTH ? [value] : []),
  (value) =>
    [YEAR_LENGTH, MONTH_LENGTH]
      .filter((length) => DATE.test(value) && length < value.length)
      .map((length) => value.slice(0, length)),
);

export const DATE_DIGIT = measureBy(asDate, (left, right) => {
  if (left.length !== right.length) {
    return false;
  }
  let first = 0;
  while (first < left.length && left[first] === right[first]) {
    first++;
  }
  let last = left.length - 1;
  while (last > first && left[last] === right[last]) {
    last--;
  }
  const nextDigit = first + (left[first + 1] === '-' ? 2 : 1);
  return last <= first || (last === nextDigit && left[first] === right[last] && left[last] === right[first]);
});

export const DATE_DIGIT_TERMS: Terms = {
  stored: (value) => (DATE.test(value) ? [digitsOf(value), ...eachDigitHidden(digitsOf(value))] : []),
  sought: (value) =>
    DATE.test(value) ? [...eachDigitHidden(digitsOf(value)), ...eachPairSwapped(digitsOf(value))] : [],
};

function asDate(value: string): string | undefined {
  return DATE.test(value) ? value : undefined;
}

function isFullDate(value: string): boolean {
  return value.length === DAY_LENGTH && DATE.test(value);
}

function digitsOf(date: string): string {
  return date.replaceAll('-', '');
}

function eachDigitHidden(digits: string): string[] {
  return range(0, digits.length).map((index) => `${digits.slice(0, index)}?${digits.slice(index + 1)}`);
}

function eachPairSwapped(digits: string): string[] {
  return range(1, digits.length).map(
    (index) =>
      digits.slice(0, index - 1) + digits.charAt(index) + digits.charAt(index - 1) + digits.slice(index + 1),
  );
}
