import { isUsualGivenName } from './nicknames.js';
import { normaliseText } from './text.js';
import { PARTICLES, SUFFIXES, TITLES } from './word-lists/name-words.js';

/** Each part is as it was written, or empty. */
export interface NameParts {
  readonly given: string;
  readonly surname: string;
}

const ASIDE = /\([^()]*\)|"[^"]*"|“[^“”]*”/g;
const LETTER = /\p{L}/u;
const SMALL_LETTER = /\p{Ll}/u;
const TWO_CAPITALS = /\p{Lu}\p{M}*\p{Lu}/u;
const SMALL_THEN_CAPITAL = /^\p{Ll}.*\p{Lu}/u;
const SURNAME_FIRST_SCRIPT = /^[\p{Script=Han}\p{Script=Hangul}]/u;

/** J, J.A. and J.-P. */
const DOTTED_INITIALS = /^\p{Lu}(?:[.-]+\p{Lu})*\.?$/u;
/** JFK and AJ, but not the surnames LI and NG. */
const JOINED_INITIALS = /^(?!NG$)(?:[B-DF-HJ-NP-TV-XZ]{2,3}|[AEIOU][B-DF-HJ-NP-TV-XZ])$/;

/** Splits a name as someone wrote it. Titles and suffixes are dropped; middle names stay with the given name. */
export function splitFullName(written: string): NameParts {
  const [first = [], ...others] = written
    .replace(ASIDE, ' ')
    .split(',')
    .map((part) => part.split(/\s+/).filter((word) => LETTER.test(word) || isIn(SUFFIXES, word)));

  const beforeComma = withoutSuffixes(withoutTitles(first, 1), 1);
  const afterComma = withoutSuffixes(withoutTitles(others.flat(), 0), 0);
  if (afterComma.length > 0) {
    return partsOf(afterComma, beforeComma);
  }

  const [only = ''] = beforeComma;
  if (beforeComma.length <= 1) {
    const standsAlone = first.length === 1 && others.length === 0;
    return standsAlone && isUsualGivenName(plain(only)) ? partsOf([only], []) : partsOf([], [only]);
  }
  return splitByCapitals(beforeComma) ?? splitByPosition(beforeComma);
}

/** SMITH John, and Ludwig van BEETHOVEN. */
function splitByCapitals(words: readonly string[]): NameParts | undefined {
  const isMarked = (word: string): boolean =>
    TWO_CAPITALS.test(word) && !SMALL_LETTER.test(word) && !isInitials(word);
  const firstMarked = words.findIndex(isMarked);
  if (firstMarked === -1) {
    return undefined;
  }

  const start = startOfParticles(words, firstMarked);
  const end = words.findLastIndex(isMarked) + 1;
  const given = [...words.slice(0, start), ...words.slice(end)];
  return given.some((word) => SMALL_LETTER.test(word)) ? partsOf(given, words.slice(start, end)) : undefined;
}

function splitByPosition(words: readonly string[]): NameParts {
  const [first = ''] = words;
  if (SURNAME_FIRST_SCRIPT.test(first)) {
    return partsOf(words.slice(1), [first]);
  }

  // Smith J. A.
  const end = words.findLastIndex((word) => !isInitials(word)) + 1;
  if (end > 0 && end < words.length) {
    const isFirstNameOnly = end === 1 && isUsualGivenName(plain(first));
    return isFirstNameOnly
      ? partsOf([first], words.slice(1))
      : partsOf(words.slice(end), words.slice(0, end));
  }

  const start = startOfParticles(words, words.length - 1);
  return partsOf(words.slice(0, start), words.slice(start));
}

function startOfParticles(words: readonly string[], surname: number): number {
  // A first word such as Al or Della is a given name, unless its small letter sets it apart: van Gogh.
  const mayComeFirst = SMALL_THEN_CAPITAL.test(words.join(' '));
  const isParticle = (word: string, index: number): boolean =>
    isIn(PARTICLES, word) && (index > 0 || mayComeFirst);
  return words.slice(0, surname).findLastIndex((word, index) => !isParticle(word, index)) + 1;
}

function withoutTitles(words: readonly string[], fewestLeft: number): readonly string[] {
  const firstName = words.findIndex(
    (word, index) => index >= words.length - fewestLeft || !isIn(TITLES, word),
  );
  return firstName === -1 ? [] : words.slice(firstName);
}

function withoutSuffixes(words: readonly string[], fewestLeft: number): readonly string[] {
  return words.slice(
    0,
    words.findLastIndex((word, index) => index < fewestLeft || !isIn(SUFFIXES, word)) + 1,
  );
}

function isInitials(word: string): boolean {
  return DOTTED_INITIALS.test(word) || JOINED_INITIALS.test(word);
}

function isIn(list: ReadonlySet<string>, word: string): boolean {
  // J.R. and M.S. are initials, though they have the letters of Jr and Ms.
  return list.has(plain(word)) && (word === 'M.D.' || !DOTTED_INITIALS.test(word));
}

function plain(word: string): string {
  return normaliseText(word.replaceAll('.', ''));
}

function partsOf(given: readonly string[], surname: readonly string[]): NameParts {
  return { given: given.join(' '), surname: surname.join(' ') };
}
