import { describe, expect, it } from 'vitest';
import { doubleMetaphonesOf, metaphoneOf, soundexOf } from '../../../core/values/phonetic.js';

describe('phonetic codes', () => {
  it.each([
    ['ashcraft', 'A261'],
    ['tymczak', 'T522'],
    ['pfister', 'P236'],
    ['иванов', 'I151'],
  ])('give %s the Soundex code %s', (word, code) => {
    expect(soundexOf(word)).toBe(code);
  });

  it('are the same for linden and lynden', () => {
    expect(['linden', 'lynden'].map(soundexOf)).toEqual(['L535', 'L535']);
    expect(['linden', 'lynden'].map(metaphoneOf)).toEqual(['LNTN', 'LNTN']);
    expect(['linden', 'lynden'].map(doubleMetaphonesOf)).toEqual([['LNTN'], ['LNTN']]);
  });

  it('join Smith and Schmidt by an alternative code', () => {
    expect(doubleMetaphonesOf('smith')).toEqual(['SM0', 'XMT']);
    expect(doubleMetaphonesOf('schmidt')).toEqual(['XMT', 'SMT']);
  });

  it.each(['', '123'])('are empty for %j, which has no letters', (word) => {
    expect([soundexOf(word), metaphoneOf(word), doubleMetaphonesOf(word)]).toEqual(['', '', []]);
  });
});
