import { addressWords, organisationWords } from '../values/noise-words.js';
import { wordsOf } from '../values/words.js';
import { codePointCount, hasSurrogates } from './code-points.js';
import type { Tokenisation, TokenKind } from './kinds.js';
import { rememberCandidates } from './memo.js';

const LEADING_ZEROS = /(?<!\d)0+(?=\d)/g;
const RUNS = /[\p{L}\p{M}]+|\p{N}+/gu;
const NUMBERS = /\d+/g;
const DIGIT = /\d/;
const QUANTITY = /^\d{1,4}\p{L}+$/u;

/** A word up to this long may be a piece of a model number that a hyphen or a space cut off. */
const LONGEST_PIECE = 3;

const CUTTERS: Readonly<Record<TokenKind, (value: string) => readonly string[]>> = {
  words: wordsOf,
  'word-pairs': (value) => {
    const words = wordsOf(value);
    return words.length === 1 ? words : pairsOf(words);
  },
  bigrams: (value) => gramsOf(value, 2),
  trigrams: (value) => gramsOf(value, 3),
  'four-grams': (value) => gramsOf(value, 4),
  code: runsOf,
  'code-pairs': (value) => {
    const runs = runsOf(value);
    return [...runs, ...pairsOf(runs)];
  },
  'model-numbers': modelNumbersOf,
  'address-words': addressWords,
  'organisation-words': organisationWords,
  'digit-words': (value) => wordsOf(value).filter((word) => DIGIT.test(word)),
  numbers: (value) => value.match(NUMBERS) ?? [],
  'spaceless-trigrams': (value) => gramsOf(value.replaceAll(' ', ''), 3),
};

export type TokenSet = ReadonlySet<string>;

const readers = new Map<string, (value: string) => TokenSet>();

/** A value's tokens in order, with repeats. */
export function tokensOf({ tokens, ignoreLeadingZeros }: Tokenisation, value: string): readonly string[] {
  return CUTTERS[tokens](ignoreLeadingZeros === true ? withoutLeadingZeros(value) : value);
}

export function tokenisationName({ tokens, ignoreLeadingZeros }: Tokenisation): string {
  return ignoreLeadingZeros === true ? `${tokens} without leading zeros` : tokens;
}

/** Gives a value's distinct tokens. Comparators that cut values alike share one reader, and its memory. */
export function tokenSetReader(tokenisation: Tokenisation): (value: string) => TokenSet {
  const name = tokenisationName(tokenisation);
  const reader = readers.get(name) ?? rememberCandidates((value) => new Set(tokensOf(tokenisation, value)));
  readers.set(name, reader);
  return reader;
}

export function withoutLeadingZeros(value: string): string {
  return value.replace(LEADING_ZEROS, '');
}

function runsOf(value: string): string[] {
  return value.match(RUNS) ?? [];
}

function pairsOf(tokens: readonly string[]): string[] {
  return tokens.slice(1).map((token, index) => `${tokens[index] ?? ''} ${token}`);
}

/** A space at each end lets the first and last words count as much as the others. */
function gramsOf(value: string, size: number): string[] {
  if (value === '') {
    return [];
  }
  const padded = ` ${value} `;
  const points = hasSurrogates(padded) ? Array.from(padded) : undefined;
  const last = Math.max(0, (points ?? padded).length - size);
  const grams: string[] = [];
  for (let start = 0; start <= last; start++) {
    grams.push(points?.slice(start, start + size).join('') ?? padded.slice(start, start + size));
  }
  return grams;
}

function modelNumbersOf(value: string): string[] {
  const tokens: string[] = [];
  let previous: string | undefined;
  for (const word of wordsOf(value)) {
    if (previous !== undefined && areOneModelNumber(previous, word)) {
      tokens.push(previous + word);
    }
    if (isModelNumber(word)) {
      tokens.push(word);
    }
    previous = word;
  }
  return tokens;
}

function areOneModelNumber(first: string, second: string): boolean {
  if (isPiece(first)) {
    return isModelNumber(isPiece(second) ? first + second : second);
  }
  return isPiece(second) && isModelNumber(first);
}

function isPiece(word: string): boolean {
  return codePointCount(word) <= LONGEST_PIECE;
}

/** Four digits are more often a year or a size, alone or before a unit. */
function isModelNumber(word: string): boolean {
  return DIGIT.test(word) && codePointCount(word) >= 5 && !QUANTITY.test(word);
}
