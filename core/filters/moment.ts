import { parseDate } from '../values/date.js';

/** A day or an instant, in UTC. */
export interface Moment {
  /** Counted from 1 January 1970. */
  readonly day: number;
  /** Counted from midnight. Undefined for a whole day. */
  readonly nanosecond: number | undefined;
}

const SECONDS_A_DAY = 86_400;

const CLOCK = String.raw`(?<hour>[01]\d|2[0-3]):(?<minute>[0-5]\d)(?::(?<second>[0-5]\d)(?:\.(?<fraction>\d{1,9}))?)?`;
// Postgres writes an offset's seconds for times before standard zones.
const ZONE = String.raw`z|(?<sign>[+-])(?<hours>[01]\d|2[0-3])(?::?(?<minutes>[0-5]\d)(?::(?<seconds>[0-5]\d))?)?`;
const ISO_MOMENT = new RegExp(String.raw`^(?<date>\d{4}-\d\d-\d\d)(?:[t ]${CLOCK}(?: ?(?:${ZONE}))?)?$`, 'i');

/** Reads an ISO date or timestamp. One without a zone is in UTC, so the machine's own zone makes no difference. */
export function momentOf(text: string): Moment | undefined {
  const parts = ISO_MOMENT.exec(text)?.groups;
  if (parts?.date === undefined || parseDate(parts.date) === undefined) {
    return undefined;
  }
  const day = Date.parse(parts.date) / (1000 * SECONDS_A_DAY);
  if (parts.hour === undefined) {
    return { day, nanosecond: undefined };
  }

  const offset = (parts.sign === '-' ? -1 : 1) * inSeconds(parts.hours, parts.minutes, parts.seconds);
  const second = inSeconds(parts.hour, parts.minute, parts.second) - offset;
  const daysCarried = Math.floor(second / SECONDS_A_DAY);
  const fraction = Number((parts.fraction ?? '').padEnd(9, '0'));
  return { day: day + daysCarried, nanosecond: (second - daysCarried * SECONDS_A_DAY) * 1e9 + fraction };
}

/** Negative if the text is earlier, 0 anywhere within a `moment` that is a whole day, and undefined if it is no date. */
export function compareToMoment(text: string, moment: Moment): number | undefined {
  // Postgres's open ends of time.
  if (text === 'infinity' || text === '-infinity') {
    return text === 'infinity' ? 1 : -1;
  }
  const own = momentOf(text);
  if (own === undefined) {
    return undefined;
  }
  const days = own.day - moment.day;
  return days !== 0 || moment.nanosecond === undefined ? days : (own.nanosecond ?? 0) - moment.nanosecond;
}

function inSeconds(hours = '0', minutes = '0', seconds = '0'): number {
  return Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
}
