import { describe, expect, it } from 'vitest';
import { DateOrderEvidence } from '../../../core/values/date-order.js';

function verdictOn(...values: string[]) {
  const evidence = new DateOrderEvidence();
  values.forEach((value, index) => evidence.add(value, index + 2));
  return evidence.verdict();
}

describe('DateOrderEvidence', () => {
  it('needs no order for dates that have one reading', () => {
    expect(verdictOn('1980-02-01', '', '1 Feb 1980', '19800201')).toEqual({ kind: 'none-needed' });
  });

  it('takes a first part over 12 as proof that the day comes first', () => {
    expect(verdictOn('01/02/1980', '13/02/1980', '25/12/1990')).toEqual({
      kind: 'decided',
      order: 'dmy',
      example: { line: 3, value: '13/02/1980' },
    });
  });

  it('takes a second part over 12 as proof that the month comes first', () => {
    expect(verdictOn('1/2/1980', '2/13/1980 0:00')).toMatchObject({ kind: 'decided', order: 'mdy' });
  });

  it('shows a value with two readings when nothing decides', () => {
    expect(verdictOn('05/05/1980', '01/02/1980')).toEqual({
      kind: 'ambiguous',
      example: { line: 3, value: '01/02/1980' },
    });
  });

  it('gives an order when both would read every value alike', () => {
    expect(verdictOn('05/05/1980', '01/01/1990')).toMatchObject({ kind: 'decided' });
  });

  it('shows a value of each kind when the column mixes orders', () => {
    expect(verdictOn('02/13/1980', '13/02/1980')).toEqual({
      kind: 'conflicting',
      mdy: { line: 2, value: '02/13/1980' },
      dmy: { line: 3, value: '13/02/1980' },
    });
  });

  it('learns nothing from placeholders', () => {
    expect(verdictOn('99/01/1980', '00/00/0000', '02/13/1980')).toMatchObject({ order: 'mdy' });
  });
});
