import { casual, Chrono } from 'chrono-node/en';
import { parseDate, withFullYear } from '../../../../core/values/date.js';
import type { FoundMention } from '../mention.js';
import { SCORES } from './scores.js';

/** Without its refiners, which join a date to a time, and two dates into a range. */
const chrono = new Chrono({ parsers: casual.parsers, refiners: [] });

/** Any leap year will do. It is fixed so that what is found does not depend on the day. */
const REFERENCE_YEAR = 2000;
const REFERENCE = new Date(Date.UTC(REFERENCE_YEAR, 5, 15));

const BEFORE_THE_DATE = /^\W*(?:(?:on|in)\s+)?/i;
const DAY_BEFORE = /(?<!\d)\d\d?(?:st|nd|rd|th)?(?: of)? $/;
const LONGEST_DAY = '31st of '.length + 1;

/** Dates with a month and a year. "Yesterday" is left out, since nothing says when the text was written. */
export function findDates(text: string): FoundMention[] {
  return chrono.parse(text, REFERENCE).flatMap(({ index, text: matched }): FoundMention[] => {
    const start = index + (BEFORE_THE_DATE.exec(matched)?.[0].length ?? 0);
    const end = index + matched.replace(/\W+$/, '').length;
    const written = text.slice(start, end);
    if (!isDate(written)) {
      const isShort = isDate(withFullYear(written, REFERENCE_YEAR) ?? '');
      return isShort ? [{ kind: 'date', start, end, score: SCORES.guessed }] : [];
    }
    // 31 February 1980 is shown whole for the user to correct, and not passed off as February 1980.
    const isMonth = parseDate(written)?.length === 'YYYY-MM'.length;
    const day = isMonth
      ? DAY_BEFORE.exec(text.slice(Math.max(0, start - LONGEST_DAY), start))?.[0]
      : undefined;
    return [{ kind: 'date', start: start - (day?.length ?? 0), end, score: SCORES.formal }];
  });
}

function isDate(text: string): boolean {
  return (parseDate(text, 'dmy') ?? parseDate(text, 'mdy')) !== undefined;
}
