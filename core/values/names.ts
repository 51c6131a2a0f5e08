import { normaliseText } from './text.js';

/** With the accents, primes and Hawaiian and Arabic letters that people type in their place. */
const APOSTROPHES = /['`´‘’‛′ʻʼʾʿ＇\u02b9\u0374\u1fef\u1ffd]/g;

const AMPERSANDS = /[&＆]/g;

/** Two or more single letters with dots between them: N.V., S.p.A and P. O. */
const DOTTED_LETTERS = /(?<![\p{L}\p{N}\p{M}])\p{L}\p{M}*(?:\. ?\p{L}\p{M}*(?![\p{L}\p{N}\p{M}]))+/gu;
const DOTS = /\. ?/g;

/** As text, but O'Brien is OBrien. */
export function normalisePersonName(text: string, keepAccents = false): string {
  return normaliseText(text.replace(APOSTROPHES, ''), keepAccents);
}

/** For the name of an organisation or a place: as a person's, but N.V. is NV and & is and. */
export function normaliseProperName(text: string, keepAccents = false): string {
  const spelt = text.replace(APOSTROPHES, '').replace(AMPERSANDS, ' and ');
  // Composed first, or a Hangul syllable would be one letter in one form and three in the other.
  const joined = spelt.includes('.') ? spelt.normalize('NFC').replace(DOTTED_LETTERS, withoutDots) : spelt;
  return normaliseText(joined, keepAccents);
}

function withoutDots(letters: string): string {
  return letters.replace(DOTS, '');
}
