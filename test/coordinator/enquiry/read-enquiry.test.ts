import { describe, expect, it } from 'vitest';
import { readEnquiry } from '../../../coordinator/enquiry/read-enquiry.js';

const person = {
  name: 'person',
  attributes: [
    { name: 'surname', type: 'text' },
    { name: 'birth_date', type: 'date' },
  ],
} as const;

const read = (written, options?) => Object.fromEntries(readEnquiry(person, written, options));
const badInput = (message: RegExp) =>
  expect.objectContaining({ code: 'bad-input', message: expect.stringMatching(message) });

describe('readEnquiry', () => {
  it("normalises each value by its attribute's type", () => {
    expect(read({ surname: 'Núñez', birth_date: '1 Feb 1980' })).toEqual({
      surname: ['nunez'],
      birth_date: ['1980-02-01'],
    });
  });

  it('keeps several values, each once', () => {
    expect(read({ surname: ['Lee', 'Kim', 'LEE', 'NULL'] })).toEqual({ surname: ['lee', 'kim'] });
  });

  it('leaves out an attribute that has no real value', () => {
    expect(read({ surname: [], birth_date: '1900-01-01' })).toEqual({});
  });

  it('suggests the attribute that a misspelt one may be', () => {
    expect(() => read({ surnme: 'Lee' })).toThrow(badInput(/"surnme".* Did you mean "surname"\?/));
  });

  it('reads 01/02/1980 only in a given order', () => {
    const written = { birth_date: '01/02/1980' };

    expect(read(written, { dateOrder: 'mdy' })).toEqual({
      birth_date: ['1980-01-02'],
    });
    expect(() => read(written)).toThrow(badInput(/"birth_date" needs a date order/));
  });

  it('refuses an unreadable value without quoting it', () => {
    expect(() => read({ birth_date: '1980-02-31' })).toThrow(
      badInput(/^The enquiry's "birth_date" is not a calendar date\. Correct it, or leave it out\.$/),
    );
  });

  it('goes on without an unreadable value if the caller takes the report', () => {
    const reports = [];

    const record = read(
      { birth_date: ['1980-02-31', '1980-02-01'] },
      { onUnreadable: (...report) => reports.push(report) },
    );

    expect(record).toEqual({ birth_date: ['1980-02-01'] });
    expect(reports).toEqual([['birth_date', 'is not a calendar date']]);
  });

  it('takes 16 distinct values of an attribute, and no more', () => {
    const names = Array.from({ length: 16 }, (_, index) => `name ${index}`);

    expect(read({ surname: [...names, 'NAME 0'] })).toEqual({ surname: names });
    expect(() => read({ surname: [...names, 'Lee'] })).toThrow(
      badInput(/17 values of "surname"; the limit is 16/),
    );
  });
});
