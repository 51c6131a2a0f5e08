import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { normaliseText } from '../../../core/values/text.js';

const anyText = fc.string({
  unit: fc.oneof(
    fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
    fc.nat(0x24f).map((point) => String.fromCodePoint(point)),
  ),
});

describe('normaliseText', () => {
  it.each([
    ['  Ann\t MARIE\n', 'ann marie'],
    ['Smith-Jones, Jr.', 'smith jones jr'],
    ["O'Brien", 'o brien'],
    ['O’Brien', 'o brien'],
    ['OʼBrien', 'o brien'],
    ['Jos\u00e9', 'jose'],
    ['Jose\u0301', 'jose'],
    ['Nguyễn', 'nguyen'],
    ['Łukasz Søren Đorđe', 'lukasz soren dorde'],
    ['Straße STRAẞE', 'strasse strasse'],
    ['İPEK Işık', 'ipek isik'],
    ['ＡＢＣ１２', 'abc12'],
    ['Mül\u00adler\u200b', 'muller'],
    ['Ann\u00a0Lee', 'ann lee'],
  ])('folds %j to %j', (text, expected) => {
    expect(normaliseText(text)).toBe(expected);
  });

  it.each(['王小明', '𠮷田', '김민준', 'محمد', 'कुमार', 'สมศักดิ์', 'ごとう', 'иванов'])(
    'keeps %s whole, composed or decomposed',
    (name) => {
      expect(normaliseText(name)).toBe(name);
      expect(normaliseText(name.normalize('NFD'))).toBe(name);
    },
  );

  it.each([
    ['ΟΔΥΣΣΕΑΣ', 'Οδυσσέας', 'οδυσσεασ'],
    ['ПЁТР', 'Петр', 'петр'],
    ['مُحَمَّد', 'محمد', 'محمد'],
    ['דָּוִד', 'דוד', 'דוד'],
  ])('does not separate %s from %s', (one, other, expected) => {
    expect([normaliseText(one), normaliseText(other)]).toEqual([expected, expected]);
  });

  it('turns a NUL or half a surrogate pair, which Postgres refuses, into a space', () => {
    expect(normaliseText('Ann\0Lee\0')).toBe('ann lee');
    expect(normaliseText('Ann\ud842Lee')).toBe('ann lee');
  });

  it('gives the same for the composed and decomposed forms of any text', () => {
    const property = fc.property(anyText, (text) => {
      expect(normaliseText(text.normalize('NFD'))).toBe(normaliseText(text.normalize('NFC')));
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });

  it('leaves no control character, and no space but one between words', () => {
    const property = fc.property(anyText, (text) => {
      expect(normaliseText(text)).not.toMatch(/\p{Cc}|^ | $| {2}|[^\S ]/u);
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });
});
