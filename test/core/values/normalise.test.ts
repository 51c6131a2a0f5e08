import { describe, expect, it } from 'vitest';
import { normalise } from '../../../core/values/normalise.js';

const surname = { name: 'surname', type: 'text' } as const;
const birthDate = { name: 'birth_date', type: 'date' } as const;

const MISSING = { kind: 'missing' };
const value = (text: string) => ({ kind: 'value', value: text });

describe('normalise', () => {
  it.each(['', ' \t', '\0', '---', 'NULL', ' NULL ', 'NA', 'N/A', 'unknown', '000-00-0000'])(
    'takes the text %j as missing',
    (text) => {
      expect(normalise(surname, text)).toEqual(MISSING);
    },
  );

  it.each([
    ['Null', 'null'],
    ['Na', 'na'],
    ['Nan', 'nan'],
    ['李', '李'],
  ])('takes %s as a name', (text, expected) => {
    expect(normalise(surname, text)).toEqual(value(expected));
  });

  it.each(['', 'NULL', 'Null', 'Na', '0000-00-00', '1900-01-01', '1 Jan 1900', '9999-12-31T00:00:00Z'])(
    'takes the date %j as missing',
    (text) => {
      expect(normalise(birthDate, text)).toEqual(MISSING);
    },
  );

  it("uses an attribute's own placeholders in place of the usual ones", () => {
    const own = { ...surname, placeholders: ['Doe'] };

    expect(normalise(own, 'Doe')).toEqual(MISSING);
    expect(normalise(own, 'NA')).toEqual(value('na'));
    expect(normalise(own, ' ')).toEqual(MISSING);
    expect(normalise({ ...birthDate, placeholders: [] }, '1900-01-01')).toEqual(value('1900-01-01'));
  });

  it('reads a date in the order given', () => {
    expect(normalise(birthDate, '01/02/1980', 'dmy')).toEqual(value('1980-02-01'));
    expect(normalise(birthDate, '01/02/1980', 'mdy')).toEqual(value('1980-01-02'));
  });

  it.each([
    ['01/02/1980', undefined, /^needs a date order/],
    ['02/25/1980', undefined, /^needs a date order/],
    ['31/02/1980', undefined, /^is not a calendar date/],
    ['02/25/1980', 'dmy', /^is not a calendar date/],
  ] as const)('asks for an order only if one would help: %s in the order %s', (text, order, problem) => {
    expect(normalise(birthDate, text, order)).toEqual({
      kind: 'unreadable',
      problem: expect.stringMatching(problem),
    });
  });

  it('reports 31 February without quoting it', () => {
    expect(normalise(birthDate, '1980-02-31')).toEqual({
      kind: 'unreadable',
      problem: 'is not a calendar date',
    });
  });

  it('reports text that is too long, as written or once folded', () => {
    const tooLong = { kind: 'unreadable', problem: 'is longer than 8192 characters' };

    expect(normalise(surname, 'a'.repeat(8192)).kind).toBe('value');
    expect(normalise(surname, 'a'.repeat(8193))).toEqual(tooLong);
    expect(normalise(surname, 'ß'.repeat(4097))).toEqual(tooLong);
  });
});
