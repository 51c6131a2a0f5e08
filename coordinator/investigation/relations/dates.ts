// A relation's start and end are ISO dates, or only their year and month, or only their year.
import { badInput } from '../../../core/runtime/errors.js';

const PARTIAL_DATE = /^\d{4}(-\d\d){0,2}$/;

export function isPartialDate(text: string): boolean {
  if (!PARTIAL_DATE.test(text) || text.startsWith('0000')) {
    return false;
  }
  // JavaScript reads 31 February as a day in March.
  const moment = new Date(text);
  return !Number.isNaN(moment.getTime()) && moment.toISOString().startsWith(text);
}

export function checkPeriod(start: string | null, end: string | null): void {
  for (const [field, text] of Object.entries({ start, end })) {
    if (text !== null && !isPartialDate(text)) {
      throw badInput(`"${field}" is not a date of the calendar. Write it as 2019-03-31, 2019-03 or 2019.`);
    }
  }
  // What starts in March 2019 may end in 2019, so they are compared only as far as both go.
  if (start !== null && end !== null && start.slice(0, end.length) > end.slice(0, start.length)) {
    throw badInput('The relation would end before it starts. Check "start" and "end".');
  }
}
