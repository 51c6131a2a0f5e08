import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { dateOfSerial, parseDate, withFullYear } from '../../../core/values/date.js';

describe('parseDate', () => {
  it.each(['5 December 1980', '5 décembre 1980', '5 Dezember 1980', '5 de dezembro de 1980'])(
    'does not take the start of the month for "de" in %s',
    (text) => expect(parseDate(text)).toBe('1980-12-05'),
  );

  it.each([
    '1980-02-01',
    ' 1980-02-01\t',
    '1980/02/01',
    '1980.2.1',
    '1980-2-1',
    '19800201',
    '19800201.0',
    '1 Feb 1980',
    '01-Feb-1980',
    '01FEB1980',
    '1. Feb. 1980',
    '1st of February, 1980',
    'February 1, 1980',
    'Feb. 1st 1980',
    'Friday, February 1, 1980',
    '1980-Feb-01',
    '1 février 1980',
    '1. Februar 1980',
    '1 de febrero de 1980',
  ])('reads %j as the first of February 1980', (text) => {
    expect(parseDate(text)).toBe('1980-02-01');
  });

  it.each([
    '1980-02-01T00:00:00Z',
    '1980-02-01T23:59:59.999-11:00',
    '1980-02-01 00:30:00+14',
    '1980-02-01 00:00:00 UTC',
    '1980-02-01 0:00',
    '19800201T233000Z',
    'Fri, 01 Feb 1980 23:00:00 GMT',
  ])('takes the date of the timestamp %j as written', (text) => {
    expect(parseDate(text)).toBe('1980-02-01');
  });

  it.each([
    ['1980', '1980'],
    ['1980.0', '1980'],
    ['1980-02', '1980-02'],
    ['1980/2', '1980-02'],
    ['02/1980', '1980-02'],
    ['February 1980', '1980-02'],
  ])('keeps %j partial', (text, expected) => {
    expect(parseDate(text)).toBe(expected);
  });

  it.each(['01/02/1980', '1.2.1980', '01-02-1980', '1/2/1980 12:00:00 AM'])(
    'reads %j only in a given order',
    (text) => {
      expect(parseDate(text)).toBeUndefined();
      expect(parseDate(text, 'dmy')).toBe('1980-02-01');
      expect(parseDate(text, 'mdy')).toBe('1980-01-02');
    },
  );

  it('does not swap day and month to rescue a date', () => {
    expect(parseDate('25/12/1980', 'mdy')).toBeUndefined();
    expect(parseDate('25/12/1980')).toBeUndefined();
    expect(parseDate('1980-25-12', 'dmy')).toBeUndefined();
  });

  it.each(['1980-02-31', '31 Feb 1980', '19800431', '1900-02-29', '1980-13', '1980-01-00', '0000-00-00'])(
    'refuses %j, which the calendar lacks',
    (text) => {
      expect(parseDate(text)).toBeUndefined();
    },
  );

  it.each([
    '',
    '01/02/80',
    '1-Feb-80',
    'Feb-80',
    '800201',
    '29252',
    '1980.1',
    '1 Foo 1980',
    '1980-02-01 or later',
    '1980-02-01 25:00',
  ])('does not guess at %j', (text) => {
    expect(parseDate(text, 'dmy')).toBeUndefined();
  });

  it('agrees with the platform about which days exist', () => {
    const years = fc.oneof(fc.integer({ min: 1000, max: 9999 }), fc.constantFrom(1900, 2000, 2024));
    const months = fc.integer({ min: 1, max: 12 });
    const days = fc.integer({ min: 1, max: 31 });

    const property = fc.property(years, months, days, (year, month, day) => {
      const instant = new Date(Date.UTC(year, month - 1, day));
      const expected = instant.getUTCDate() === day ? instant.toISOString().slice(0, 10) : undefined;
      const padded = [year, month, day].map((part) => String(part).padStart(2, '0'));

      expect(parseDate(padded.join('-'))).toBe(expected);
      expect(parseDate(`${month}/${day}/${year}`, 'mdy')).toBe(expected);
    });
    fc.assert(property, { numRuns: 3000 });
  });
});

describe('withFullYear', () => {
  it.each([
    ['6-May-14', '2014-05-06'],
    ['06MAY15', '1915-05-06'],
    ["May 6, '00", '2000-05-06'],
    ['6/5/99 0:00', '1999-05-06'],
  ])('puts %j in the hundred years up to 2014', (text, expected) => {
    expect(parseDate(withFullYear(text, 2014), 'dmy')).toBe(expected);
  });

  it.each(['6-May-2014', '6/5/2014', '2014-05-06', '2014/5/16', 'May 2014', 'May-14'])(
    'leaves %j alone',
    (text) => {
      expect(withFullYear(text, 2014)).toBeUndefined();
    },
  );
});

describe('dateOfSerial', () => {
  it('skips the 29 February 1900 that Excel counts', () => {
    expect(['0', '59', '60', '61'].map(dateOfSerial)).toEqual([
      undefined,
      '1900-02-28',
      undefined,
      '1900-03-01',
    ]);
  });
});
