const PRINTABLE_ASCII = /^[ -~]*$/;
const ASCII_SEPARATORS = /[^a-z0-9]+/g;
const SEPARATORS = /[^\p{L}\p{N}\p{M}]+/gu;

// Only marks that writers leave out at will: the accents of Latin, Greek and Cyrillic, and the vowel points
// of Hebrew and Arabic. In Devanagari, Thai or kana a mark makes another letter, so those stay.
const OPTIONAL_MARKS = /[\u0300-\u036f]|[\u0591-\u05bd]|[\u05bf\u05c1\u05c2\u05c7]|[\u064b-\u0652]/g;
export const INVISIBLE = /\p{Default_Ignorable_Code_Point}/gu;

/** Letters that Unicode does not decompose, although people type them without their stroke or ligature. */
const PLAIN_SPELLINGS: Readonly<Record<string, string>> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'd',
  þ: 'th',
  ħ: 'h',
  ı: 'i',
  ς: 'σ',
  // The modifier letter apostrophe counts as a letter, but is used as the punctuation mark.
  ʼ: ' ',
};
const UNDECOMPOSED = new RegExp(`[${Object.keys(PLAIN_SPELLINGS).join('')}]`, 'g');

/** Those of them that no capital tells apart, or that are punctuation, and so fold even when accents stay. */
const NOT_ACCENTED = /[ßςʼ]/g;

/** Folds case and accents, turns all but letters and digits into spaces, and collapses those. */
export function normaliseText(text: string, keepAccents = false): string {
  if (PRINTABLE_ASCII.test(text)) {
    return text.toLowerCase().replace(ASCII_SEPARATORS, ' ').trim();
  }
  const decomposed = text.replace(INVISIBLE, '').normalize('NFKD').toLowerCase();
  const folded = keepAccents
    ? decomposed.replace(NOT_ACCENTED, plainSpellingOf)
    : decomposed.replace(OPTIONAL_MARKS, '').replace(UNDECOMPOSED, plainSpellingOf);
  return folded.normalize('NFC').replace(SEPARATORS, ' ').trim();
}

function plainSpellingOf(letter: string): string {
  return PLAIN_SPELLINGS[letter] ?? letter;
}
