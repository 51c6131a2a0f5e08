import anyAscii from 'any-ascii';
import { doubleMetaphone } from 'double-metaphone';
import { metaphone } from 'metaphone';
import { soundex } from 'soundex-code';

const PLAIN_LETTERS = /^[a-z]*$/;
const NOT_PLAIN_LETTERS = /[^a-z]+/g;

/** American Soundex, such as A261. Empty for a word without letters. */
export function soundexOf(word: string): string {
  const letters = latinLettersOf(word);
  return letters === '' ? '' : soundex(letters);
}

/** Empty for a word without letters, or with only silent ones. */
export function metaphoneOf(word: string): string {
  return metaphone(latinLettersOf(word));
}

/** The primary code, then the alternative if it differs. None is empty. */
export function doubleMetaphonesOf(word: string): string[] {
  const [primary, alternative] = doubleMetaphone(latinLettersOf(word));
  const codes = primary === alternative ? [primary] : [primary, alternative];
  return codes.filter((code) => code !== '');
}

function latinLettersOf(word: string): string {
  return PLAIN_LETTERS.test(word) ? word : anyAscii(word).toLowerCase().replace(NOT_PLAIN_LETTERS, '');
}
