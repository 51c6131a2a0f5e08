import { expect, it } from 'vitest';

import { dateTypo, textTypo } from '../../../core/synthetic/noise.js';
import { Random } from '../../../core/synthetic/random.js';
import { isCalendarDate, isOneEditApart, listOf } from './measures.js';

const typosOf = (typo, value) => listOf(2000, (index) => typo(value, new Random(1, 0, index)));

it.each(['Mary', 'Aaron', 'O', "O'Brien", '1234 Oak Street', '45402', '937-555-0142'])(
  'mistypes %s by exactly one edit',
  (text) => {
    expect(typosOf(textTypo, text).filter((typo) => typo === '' || !isOneEditApart(text, typo))).toEqual([]);
  },
);

it('changes, drops, inserts and swaps letters, the first included', () => {
  expect(typosOf(textTypo, 'Mary')).toEqual(expect.arrayContaining(['Gary', 'Ary', 'Marty', 'Amry', 'Mray']));
});

it('keeps a phone number to digits and its dashes', () => {
  expect(typosOf(textTypo, '937-555-0142').filter((typo) => !/^\d+-\d+-\d+$/.test(typo))).toEqual([]);
});

it.each(['1980-02-01', '2000-02-29', '1999-12-31', '2011-11-11'])(
  'turns %s into another real date',
  (date) => {
    expect(typosOf(dateTypo, date).filter((typo) => typo === date || !isCalendarDate(typo))).toEqual([]);
  },
);

it('gets a digit wrong, swaps two digits, or swaps day and month', () => {
  expect(typosOf(dateTypo, '1980-02-01')).toEqual(
    expect.arrayContaining(['1981-02-01', '1908-02-01', '1980-01-02']),
  );
});
