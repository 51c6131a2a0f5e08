/** Whether 01/02/1980 puts the day or the month first. */
export type DateOrder = 'dmy' | 'mdy';

/** A date such as 01/02/1980, whose first two numbers mean nothing until their order is known. */
export interface YearLastDate {
  readonly first: number;
  readonly second: number;
  readonly year: number;
}

const MONTH_NAMES = [
  'january',
  'february',
  'march',
  'april',
  'may',
  'june',
  'july',
  'august',
  'september',
  'october',
  'november',
  'december',
];

const MONTH_BY_NAME = new Map<string, number>([
  ...MONTH_NAMES.map((name, index) => [name, index + 1] as const),
  ...MONTH_NAMES.map((name, index) => [name.slice(0, 3), index + 1] as const),
  ['sept', 9],
]);

/** No spelling of a date is longer, and the limit bounds the time that the patterns spend on stray text. */
const MAX_DATE_LENGTH = 80;

const ZERO = '0'.charCodeAt(0);

const CANONICAL = /^\d{4}-\d\d-\d\d$/;

const ZONE = String.raw`(?: ?(?:z|utc|gmt))?(?: ?[+-]\d\d(?::?\d\d){0,2})?`;
const CLOCK = String.raw`(?:[01]?\d|2[0-4]):[0-5]\d(?::[0-6]\d(?:[.,]\d+)?)?(?: ?[ap]m)?`;
const TIME_OF_DAY = new RegExp(String.raw`(?<=\d)(?:(?:t|,? )${CLOCK}|t\d{6}(?:\.\d+)?)${ZONE}$`);
const WEEKDAY = /^(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\.?,? /;

const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4})$/;

const YEAR = String.raw`(?<year>\d{4})`;
const MONTH = String.raw`(?<month>\d\d?)`;
const MONTH_NAME = String.raw`(?<monthName>[a-z]{3,9})\.?`;
const DAY = String.raw`(?<day>\d\d?)(?:st|nd|rd|th)?`;
const GAP = '(?:[-/ ]|[.,] ?)';

/** The spellings that have one reading only. */
const PLAIN_SPELLINGS = [
  // A data frame turns a column of whole numbers with gaps into floats, hence 19800201.0 and 1980.0.
  String.raw`${YEAR}(?:(?<month>\d\d)(?<day>\d\d))?(?:\.0)?`,
  String.raw`${YEAR}(?<mark>[-/.])${MONTH}\k<mark>${DAY}`,
  // Not with a dot: 1980.1 is what a spreadsheet makes of both January and October.
  `${YEAR}[-/]${MONTH}`,
  `${MONTH}[-/]${YEAR}`,
  `${DAY}(?: of)?${GAP}?${MONTH_NAME}${GAP}?${YEAR}`,
  `${MONTH_NAME}${GAP}?(?:${DAY}${GAP})?${YEAR}`,
  `${YEAR}${GAP}${MONTH_NAME}(?:${GAP}${DAY})?`,
].map((pattern) => new RegExp(`^${pattern}$`));

/**
 * The date as `YYYY-MM-DD`, `YYYY-MM` or `YYYY`. Undefined when the calendar has no such day, or when
 * reading it takes a guess: a two-digit year, or 01/02/1980 without an order. A timestamp gives the date
 * as written, whatever its zone.
 */
export function parseDate(text: string, order?: DateOrder): string | undefined {
  if (CANONICAL.test(text)) {
    return isRealDay(numberAt(text, 0, 4), numberAt(text, 5, 7), numberAt(text, 8, 10)) ? text : undefined;
  }

  const date = datePartOf(text);
  const yearLast = matchYearLast(date);
  if (yearLast === undefined) {
    return parsePlainSpelling(date);
  }

  switch (order) {
    case 'dmy':
      return formatDate(yearLast.year, yearLast.second, yearLast.first);
    case 'mdy':
      return formatDate(yearLast.year, yearLast.first, yearLast.second);
    case undefined:
      return undefined;
  }
}

/** The numbers of a date that needs an order to be read; undefined for any other text. */
export function splitYearLastDate(text: string): YearLastDate | undefined {
  return CANONICAL.test(text) ? undefined : matchYearLast(datePartOf(text));
}

function datePartOf(text: string): string {
  const trimmed = text.trim();
  if (trimmed.length > MAX_DATE_LENGTH) {
    return '';
  }
  const folded = trimmed.toLowerCase().replace(/\s+/g, ' ');
  return folded.replace(WEEKDAY, '').replace(TIME_OF_DAY, '');
}

function matchYearLast(date: string): YearLastDate | undefined {
  const match = YEAR_LAST.exec(date);
  if (match === null) {
    return undefined;
  }
  return { first: Number(match[1]), second: Number(match[3]), year: Number(match[4]) };
}

function parsePlainSpelling(date: string): string | undefined {
  for (const spelling of PLAIN_SPELLINGS) {
    const parts = spelling.exec(date)?.groups;
    if (parts === undefined) {
      continue;
    }

    const year = Number(parts.year);
    const day = optionalNumber(parts.day);
    if (parts.monthName === undefined) {
      return formatDate(year, optionalNumber(parts.month), day);
    }

    const month = MONTH_BY_NAME.get(parts.monthName);
    return month === undefined ? undefined : formatDate(year, month, day);
  }
  return undefined;
}

function formatDate(year: number, month: number | undefined, day: number | undefined): string | undefined {
  if (!isRealDay(year, month ?? 1, day ?? 1)) {
    return undefined;
  }

  let text = String(year).padStart(4, '0');
  if (month !== undefined) {
    text += `-${String(month).padStart(2, '0')}`;
  }
  if (day !== undefined) {
    text += `-${String(day).padStart(2, '0')}`;
  }
  return text;
}

function isRealDay(year: number, month: number, day: number): boolean {
  return year >= 1 && month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
}

function daysInMonth(year: number, month: number): number {
  if (month === 2) {
    const isLeapYear = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
    return isLeapYear ? 29 : 28;
  }
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
}

function optionalNumber(digits: string | undefined): number | undefined {
  return digits === undefined ? undefined : Number(digits);
}

/** Reads digits in place: canonical dates come by the million, and slices of them would all be garbage. */
function numberAt(text: string, start: number, end: number): number {
  let value = 0;
  for (let index = start; index < end; index += 1) {
    value = value * 10 + text.charCodeAt(index) - ZERO;
  }
  return value;
}
