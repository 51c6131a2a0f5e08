import { at } from '../collections/at.js';
import { isPossibleBirthDate } from './calendar.js';
import type { Random } from './random.js';

/** One slip of the hand. The result always differs from the value. */
export type Typo = (value: string, random: Random) => string;

const LETTERS = 'abcdefghijklmnopqrstuvwxyz';
const DIGITS = '0123456789';

/** Few slips leave 29 February a date, hence so many. A value that allows none is left as it is. */
const MAX_ATTEMPTS = 1000;

/** Of attempts at a wrong date. */
const DAY_MONTH_SWAP_SHARE = 0.15;

/** Changes, drops, inserts or swaps a letter or a digit, anywhere: the first letter is not spared. */
export function textTypo(text: string, random: Random): string {
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const edit = random.pick([change, drop, insert, swap]);
    const mistyped = edit(text, random.below(text.length), random);
    // A change of case alone would vanish in normalisation, and make the stated rate a lie.
    if (mistyped !== '' && mistyped.toLowerCase() !== text.toLowerCase()) {
      return capitalisedLike(text, mistyped);
    }
  }
  return text;
}

/** A wrong digit, two digits swapped, or day and month swapped; always still a date. */
export function dateTypo(date: string, random: Random): string {
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const mistyped = random.chance(DAY_MONTH_SWAP_SHARE)
      ? swapDayAndMonth(date)
      : random.pick([change, swap])(date, random.below(date.length), random);
    if (mistyped !== date && isPossibleBirthDate(mistyped)) {
      return mistyped;
    }
  }
  return date;
}

/**
 * Abbreviates, cuts, drops, inserts, merges, splits, changes or swaps a word. One that is put in comes from
 * `vocabulary`. A text that allows none of these is left as it is.
 */
export function wordSlip(text: string, random: Random, vocabulary: readonly string[]): string {
  const words = text.split(/\s+/).filter((word) => word !== '');
  for (let attempt = 0; words.length > 0 && attempt < MAX_ATTEMPTS; attempt++) {
    const edit = random.pick(Object.values(WORD_EDITS));
    const other = vocabulary.length > 0 ? random.pick(vocabulary) : '';
    const slipped = edit(words, random.below(words.length), random, other).filter((word) => word !== '');
    if (slipped.length > 0 && slipped.join(' ').toLowerCase() !== words.join(' ').toLowerCase()) {
      return slipped.join(' ');
    }
  }
  return text;
}

type WordEdit = (words: readonly string[], position: number, random: Random, other: string) => string[];

const WORD_EDITS: Readonly<Record<string, WordEdit>> = {
  abbreviate: (words, position) => words.with(position, at(Array.from(at(words, position)), 0)),
  cut: (words, position, random) => words.with(position, partedAtRandom(at(words, position), random)[0]),
  drop: (words, position) => words.toSpliced(position, 1),
  insert: (words, position, random, other) => words.toSpliced(position + random.below(2), 0, other),
  merge: (words, position) => words.toSpliced(position, 2, words.slice(position, position + 2).join('')),
  split: (words, position, random) =>
    words.toSpliced(position, 1, ...partedAtRandom(at(words, position), random)),
  change: (words, position, _random, other) => words.with(position, other),
  swap: (words, position) => words.toSpliced(position, 2, ...words.slice(position, position + 2).reverse()),
};

/** The first part has two letters or more, which sets a cut apart from an abbreviation. */
function partedAtRandom(word: string, random: Random): [string, string] {
  const letters = Array.from(word);
  const length = letters.length < 3 ? letters.length : random.between(2, letters.length - 1);
  return [letters.slice(0, length).join(''), letters.slice(length).join('')];
}

export function otherSex(sex: string): string {
  return sex === 'F' ? 'M' : 'F';
}

// Each edit leaves the text alone where it would touch a space or punctuation.

function change(text: string, position: number, random: Random): string {
  const replacement = characterLike(text.charAt(position), random);
  return replacement === '' ? text : text.slice(0, position) + replacement + text.slice(position + 1);
}

function drop(text: string, position: number): string {
  const isTypable = alphabetOf(text.charAt(position)) !== '';
  return isTypable ? text.slice(0, position) + text.slice(position + 1) : text;
}

function insert(text: string, position: number, random: Random): string {
  const inserted = characterLike(text.charAt(position), random);
  return text.slice(0, position + 1) + inserted + text.slice(position + 1);
}

function swap(text: string, position: number): string {
  const first = text.charAt(position);
  const second = text.charAt(position + 1);
  if (alphabetOf(first) === '' || alphabetOf(second) === '') {
    return text;
  }
  return text.slice(0, position) + second + first.toLowerCase() + text.slice(position + 2);
}

function swapDayAndMonth(date: string): string {
  return `${date.slice(0, 4)}-${date.slice(8, 10)}-${date.slice(5, 7)}`;
}

function characterLike(character: string, random: Random): string {
  const alphabet = alphabetOf(character);
  return alphabet.charAt(random.below(alphabet.length));
}

function alphabetOf(character: string): string {
  if (/\d/.test(character)) {
    return DIGITS;
  }
  return /[a-z]/i.test(character) ? LETTERS : '';
}

function capitalisedLike(original: string, mistyped: string): string {
  const hasCapitals = original !== original.toLowerCase();
  return hasCapitals ? mistyped.replace(/(?<=^| )[a-z]/g, (initial) => initial.toUpperCase()) : mistyped;
}
