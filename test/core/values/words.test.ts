import { describe, expect, it } from 'vitest';
import { wordsOf } from '../../../core/values/words.js';

describe('wordsOf', () => {
  it.each([
    ['', []],
    ['ann lee 12b', ['ann', 'lee', '12b']],
    ['김민준 कुमार', ['김민준', 'कुमार']],
    ['東京の大学', ['東京', 'の', '大学']],
    ['abc12コーヒー x', ['abc12', 'コーヒー', 'x']],
  ])('splits %j into %j', (value, words) => {
    expect(wordsOf(value)).toEqual(words);
  });
});
