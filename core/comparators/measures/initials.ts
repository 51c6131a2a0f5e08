import { wordsOf } from '../../values/words.js';
import { firstCodePoint } from '../code-points.js';
import { shortFormTerms } from '../keys/terms.js';
import { rememberRecent } from '../memo.js';
import { measureBy } from './measure.js';

const ONE_LETTER = /^\p{L}$/u;

interface Initials {
  /** The first code point of each word. */
  readonly letters: readonly string[];
  /** Whether the value is nothing more. */
  readonly areAll: boolean;
}

const initialsOf = rememberRecent((value): Initials => {
  const words = wordsOf(value);
  return { letters: words.map(firstCodePoint), areAll: words.length > 0 && words.every(isInitial) };
});

export const INITIAL = measureBy(
  initialsOf,
  (left, right) => abbreviates(left, right) || abbreviates(right, left),
);

export const INITIAL_TERMS = shortFormTerms(
  (value) => {
    const { letters, areAll } = initialsOf(value);
    return areAll ? [letters.slice(0, 2).join('')] : [];
  },
  (value) => {
    const { letters } = initialsOf(value);
    return letters.slice(0, 2).map((_, index) => letters.slice(0, index + 1).join(''));
  },
);

export function isInitial(word: string): boolean {
  return word.length <= 2 && ONE_LETTER.test(word);
}

function abbreviates(short: Initials, full: Initials): boolean {
  return short.areAll && short.letters.every((letter, index) => letter === full.letters[index]);
}
