/** Whether 01/02/1980 puts the day or the month first. */
export type DateOrder = 'dmy' | 'mdy';

/** A date such as 01/02/1980, whose first two numbers mean nothing until their order is known. */
export interface YearLastDate {
  readonly first: number;
  readonly second: number;
  readonly year: number;
}

/** In English, German, French, Spanish, Italian, Portuguese and Dutch, without accents. */
const MONTH_NAMES = [
  'january jan januar janvier janv enero ene gennaio gen janeiro januari',
  'february feb februar fevrier fevr fev febrero febbraio fevereiro februari',
  'march mar marz maerz mrz mars marzo marco maart mrt',
  'april apr avril avr abril abr aprile',
  'may mai mayo maggio mag maio mei',
  'june jun juni juin junio giugno giu junho',
  'july jul juli juillet juil julio luglio lug julho',
  'august aug aout agosto ago augustus',
  'september sep sept septembre septiembre settembre set setembro',
  'october oct oktober okt octobre octubre ottobre ott outubro out',
  'november nov novembre noviembre novembro',
  'december dec dezember dez decembre diciembre dic dicembre dezembro',
];

const MONTH_BY_NAME = new Map<string, number>(
  MONTH_NAMES.flatMap((names, index) => names.split(' ').map((name) => [name, index + 1] as const)),
);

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
const MONTH_NAME = String.raw`(?<monthName>[a-z]{3,10})\.?`;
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
  // Without the look-ahead, December would be "de" and a month called "cember".
  `${DAY}(?: (?:of|de)(?![a-z]))?${GAP}?${MONTH_NAME}(?: de)?${GAP}?${YEAR}`,
  `${MONTH_NAME}${GAP}?(?:${DAY}${GAP})?${YEAR}`,
  `${YEAR}${GAP}${MONTH_NAME}(?:${GAP}${DAY})?`,
].map((pattern) => new RegExp(`^${pattern}$`));

/** A day and a month in any spelling, then a year of two digits. */
const SHORT_YEAR = new RegExp(
  String.raw`^(?<rest>\d\d?(?<mark>[-/.]) ?\d\d?\k<mark> ?|\d\d?(?:st|nd|rd|th)?${GAP}?[a-z]{3,10}\.?${GAP}?|` +
    String.raw`[a-z]{3,10}\.?${GAP}?${DAY}${GAP})'?(?<year>\d\d)$`,
);

const SERIAL = /^(\d{1,5})(?:[.,]\d+)?$/;
const MILLISECONDS_A_DAY = 86_400_000;

/** Excel counts a 29 February 1900, which never was. */
const SERIAL_OF_FALSE_LEAP_DAY = 60;

/** The last day of 2099. */
const LAST_SERIAL = 73_050;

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

/** A date such as 6-May-14 or 01/02/80, in the latest such year up to `latestYear`; undefined for any other text. */
export function withFullYear(text: string, latestYear: number): string | undefined {
  const parts = CANONICAL.test(text) ? undefined : SHORT_YEAR.exec(datePartOf(text))?.groups;
  if (parts?.rest === undefined) {
    return undefined;
  }
  const yearsBack = (latestYear - Number(parts.year)) % 100;
  return `${parts.rest}${latestYear - yearsBack}`;
}

/** The date of one of Excel's serial numbers, in which 1 is 1 January 1900 and a fraction is the time of day. */
export function dateOfSerial(text: string): string | undefined {
  const serial = Number(SERIAL.exec(text)?.[1] ?? 0);
  if (serial === 0 || serial === SERIAL_OF_FALSE_LEAP_DAY || serial > LAST_SERIAL) {
    return undefined;
  }
  const days = serial > SERIAL_OF_FALSE_LEAP_DAY ? serial - 1 : serial;
  return new Date(Date.UTC(1899, 11, 31) + days * MILLISECONDS_A_DAY).toISOString().slice(0, 10);
}

/** From 1 to 12, for a month's number or name. */
export function monthOf(text: string): number | undefined {
  return /^(?:0?[1-9]|1[0-2])$/.test(text)
    ? Number(text)
    : MONTH_BY_NAME.get(datePartOf(text).replace(/\.$/, ''));
}

function datePartOf(text: string): string {
  const trimmed = text.trim();
  if (trimmed.length > MAX_DATE_LENGTH) {
    return '';
  }
  const folded = trimmed.toLowerCase().normalize('NFD').replace(/\p{M}/gu, '').replace(/\s+/g, ' ');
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
