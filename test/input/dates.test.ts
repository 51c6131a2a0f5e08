import { expect, it } from 'vitest';
import { momentOf } from '../../core/filters/moment.js';
import { dateOfSerial, parseDate, withFullYear } from '../../core/values/date.js';
import type { Dice } from '../support/dice.js';
import { fuzz, mutated } from './fuzz.js';

// The oracles are the language's own calendar, and its names for months.

const DAY_MS = 86_400_000;
const isoOf = (date: Date) => date.toISOString().slice(0, 10);
const anyInstant = (dice: Dice, from = '1000', to = '2999') =>
  new Date(dice.between(Date.parse(from) / 1000, Date.parse(to) / 1000) * 1000);

const formatOf = (locale: string, options) =>
  new Intl.DateTimeFormat(locale, { timeZone: 'UTC', ...options });
const FORMATS = [
  ...['en-GB', 'en-US', 'de', 'fr', 'es', 'it', 'pt', 'nl'].flatMap((locale) =>
    ['long', 'short'].map((month) => ({
      format: formatOf(locale, { year: 'numeric', month, day: 'numeric' }),
    })),
  ),
  { format: formatOf('en-US', { dateStyle: 'full' }) },
  { format: formatOf('en-US', { dateStyle: 'medium', timeStyle: 'short' }) },
  { format: formatOf('ja', {}) },
  { format: formatOf('en-US', {}), order: 'mdy' },
  ...['en-GB', 'de', 'nl'].map((locale) => ({ format: formatOf(locale, {}), order: 'dmy' })),
  { format: { format: (date: Date) => date.toISOString() } },
  { format: { format: (date: Date) => date.toUTCString() } },
  { format: { format: (date: Date) => isoOf(date).replaceAll('-', '') } },
];

function writtenDate(dice: Dice) {
  const date = anyInstant(dice);
  const { format, order } = dice.pick(FORMATS);
  const text = format.format(date);
  return { iso: isoOf(date), order, text: dice.chance(0.2) ? ` ${text.toUpperCase()} ` : text };
}

it('reads a date as each language writes it, and guesses no order', () =>
  fuzz(1000, ['plain', 'ordered'], (dice) => {
    const { iso, order, text } = writtenDate(dice);
    expect(parseDate(text, order), text).toBe(iso);
    expect(parseDate(text), text).toBe(order === undefined ? iso : undefined);
    return order === undefined ? 'plain' : 'ordered';
  }));

it('reads a damaged date as a real day whose year and day are in the text, or not at all', () =>
  fuzz(1500, ['read', 'unread'], (dice) => {
    const text = mutated(dice, writtenDate(dice).text, [...'01239-/.: Tmz']);
    const date = parseDate(text, dice.pick(['dmy', 'mdy', undefined]));
    if (date === undefined) {
      return 'unread';
    }
    expect(isoOf(new Date(date)).slice(0, date.length), text).toBe(date);
    expect(parseDate(date)).toBe(date);
    const [year, , day = ''] = date.split('-');
    const unmarked = text.replace(/\p{M}/gu, '');
    expect(unmarked).toContain(year);
    expect(unmarked.replace(year, '')).toContain(day.replace(/^0/, ''));
    return 'read';
  }));

it("reads a spreadsheet's serial number, and a year of two digits", () =>
  fuzz(300, ['read'], (dice) => {
    const date = anyInstant(dice, '1900-03-01', '2099');
    const serial = (date.getTime() - Date.parse('1899-12-30')) / DAY_MS;
    expect(dateOfSerial(String(serial))).toBe(isoOf(date));

    const [year, month, day] = isoOf(date).split('-');
    const full = withFullYear(`${day}/${month}/${year.slice(2)}`, Number(year) + dice.between(0, 99));
    expect(parseDate(full, 'dmy')).toBe(isoOf(date));
    return 'read';
  }));

it("reads a filter's timestamp as the instant that Date does, or not at all", () =>
  fuzz(1000, ['read', 'unread'], (dice) => {
    const zone = dice.pick(['Z', '+05:30', '-11:00', '+23:59']);
    const whole = anyInstant(dice).toISOString().replace('Z', zone);
    const text = dice.chance(0.3) ? whole : dice.misspelt(whole, 1, [...'0123456789:-']);
    const moment = momentOf(text);
    if (moment === undefined) {
      expect(text).not.toBe(whole);
      return 'unread';
    }
    const withZone = /(Z|[+-]\d\d:?\d\d)$/.test(text) ? text : `${text}Z`;
    expect(moment.day * DAY_MS + Math.floor(moment.nanosecond / 1e6), text).toBe(Date.parse(withZone));
    return 'read';
  }));
