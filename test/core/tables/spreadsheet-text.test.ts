import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { formatLinks } from '../../../coordinator/link/links.js';
import { guardText, unguardText } from '../../../core/tables/spreadsheet-text.js';

describe('text for a spreadsheet', () => {
  it.each([
    '=1+1',
    '+A1',
    '-2+3',
    '-',
    '@SUM(A1)',
    '\tx',
    '\rx',
    '  =1',
    '\u3000＝1',
    '＠x',
    '-5\n=1',
    "'=1",
    "''@x",
  ])('puts an apostrophe before %j', (text) => expect(guardText(text)).toBe(`'${text}`));

  it.each(['-5', '+44', '-0.25', '007', 'a=b', ' a', "'t Hooft", "'-5", ''])('leaves %j alone', (text) =>
    expect(guardText(text)).toBe(text),
  );

  it('comes back as it was', () => {
    const text = fc.string({ unit: fc.constantFrom(..."'=-5. \ta＋"), maxLength: 5 });
    fc.assert(
      fc.property(text, (written) => unguardText(guardText(written)) === written),
      { numRuns: 2000 },
    );
  });

  it('guards both ids of a link, and not its negative weight', () => {
    const link = { leftId: '=A1', rightId: '\r@b,c', decision: 'possible', probability: 0.5, weight: -1 };

    expect(formatLinks([link])).toBe(`'=A1,"'\r@b,c",possible,0.500000,-1.0000\n`);
  });
});
