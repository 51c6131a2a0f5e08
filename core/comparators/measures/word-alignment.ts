/** Each word attends to the most similar word of the other value. Whole numbers keep the sums exact. */
import { wordsOf } from '../../values/words.js';
import { finishHash, hashNumber, startHash } from '../keys/hash.js';
import type { TokenFrequencies, WordAlignmentComparator, WordVectors } from '../kinds.js';
import { rememberByIdentity, rememberLastPair, rememberRecent } from '../memo.js';
import { unpackVectors } from '../packed-vectors.js';
import { type Measure, measureBy, type Ratio, thousandths } from './measure.js';
import { rarityBy } from './tf-idf.js';

/** Every word weighs the same. */
export const NO_FREQUENCIES: TokenFrequencies = { documents: 0, tokens: {} };

/** The work grows with the square of this. A later word counts only if the other value has that very word. */
const MOST_ALIGNED_WORDS = 64;
const LONGEST_SPELT = 32;
const GRAM_SIZES = [2, 3, 4];
const EDGE = 0x20;

/** The similarity of a word to itself, in thousandths. */
const SAME = 1000;

/** Values share most of their words, so a word is worth setting up once. */
const MOST_REMEMBERED_WORDS = 20_000;

interface Word {
  /** The hashes of its distinct n-grams, ascending: the places where a sparse vector is 1. */
  readonly grams: Int32Array;
  readonly vector: Int8Array | undefined;
  readonly squaredLength: number;
}

interface Phrase {
  readonly weights: ReadonlyMap<string, number>;
  readonly aligned: readonly Word[];
}

type PhraseReader = (value: string) => Phrase | undefined;

/** Levels that differ only in their threshold share a reader, and its memory. */
const readersOf = rememberByIdentity<TokenFrequencies, WeakMap<object, PhraseReader>>(() => new WeakMap());

export function wordAlignmentMeasure({ min, frequencies, vectors }: WordAlignmentComparator): Measure {
  const readers = readersOf(frequencies);
  const read = readers.get(vectors ?? frequencies) ?? phraseReader(frequencies, vectors);
  readers.set(vectors ?? frequencies, read);

  const least = thousandths(min);
  return measureBy(
    read,
    (left, right) => {
      const { part, whole } = alignmentOf(left, right);
      return part >= least * whole;
    },
    (left, right) => {
      const { part, whole } = alignmentOf(left, right);
      return part / (SAME * whole);
    },
  );
}

/** The weighted mean, in thousandths, of what the words of both values score. */
const alignmentOf = rememberLastPair((left: Phrase, right: Phrase): Ratio => {
  const leftBest = left.aligned.map(() => 0);
  const rightBest = right.aligned.map(() => 0);
  left.aligned.forEach((own, row) => {
    right.aligned.forEach((other, column) => {
      const likeness = likenessOf(own, other);
      leftBest[row] = Math.max(leftBest[row] ?? 0, likeness);
      rightBest[column] = Math.max(rightBest[column] ?? 0, likeness);
    });
  });
  const ours = sideOf(left, leftBest, right);
  const theirs = sideOf(right, rightBest, left);
  return { part: ours.part + theirs.part, whole: ours.whole + theirs.whole };
});

function sideOf(own: Phrase, best: readonly number[], other: Phrase): Ratio {
  let part = 0;
  let whole = 0;
  let position = 0;
  for (const [text, weight] of own.weights) {
    part += weight * (other.weights.has(text) ? SAME : (best[position] ?? 0));
    whole += weight;
    position++;
  }
  return { part, whole };
}

/** A cosine, in thousandths. A word without a vector can be compared with any other by spelling alone. */
function likenessOf(left: Word, right: Word): number {
  const cosine =
    left.vector === undefined || right.vector === undefined
      ? countCommon(left.grams, right.grams) / Math.sqrt(left.grams.length * right.grams.length)
      : dotProduct(left.vector, right.vector) / Math.sqrt(left.squaredLength * right.squaredLength);
  return thousandths(cosine);
}

function dotProduct(left: Int8Array, right: Int8Array): number {
  let product = 0;
  for (let index = 0; index < left.length; index++) {
    product += (left[index] ?? 0) * (right[index] ?? 0);
  }
  return product;
}

function countCommon(left: Int32Array, right: Int32Array): number {
  let common = 0;
  for (let ours = 0, theirs = 0; ours < left.length && theirs < right.length;) {
    const difference = (left[ours] ?? 0) - (right[theirs] ?? 0);
    common += difference === 0 ? 1 : 0;
    ours += difference <= 0 ? 1 : 0;
    theirs += difference >= 0 ? 1 : 0;
  }
  return common;
}

function phraseReader(frequencies: TokenFrequencies, packed: WordVectors | undefined): PhraseReader {
  const rarityOf = rarityBy(frequencies);
  const vectors = packed && unpackVectors(packed);
  const known = new Map<string, Word>();
  const wordOf = (text: string): Word => {
    let word = known.get(text);
    if (word === undefined) {
      const vector = vectors?.get(text);
      const squaredLength = vector === undefined ? 0 : dotProduct(vector, vector);
      word = { grams: hashedGrams(text), vector: squaredLength > 0 ? vector : undefined, squaredLength };
      if (known.size === MOST_REMEMBERED_WORDS) {
        known.clear();
      }
      known.set(text, word);
    }
    return word;
  };

  return rememberRecent((value) => {
    const weights = new Map(wordsOf(value).map((text) => [text, rarityOf(text)]));
    const aligned = [...weights.keys()].slice(0, MOST_ALIGNED_WORDS).map(wordOf);
    return weights.size === 0 ? undefined : { weights, aligned };
  });
}

function hashedGrams(word: string): Int32Array {
  const spelt = Array.from(word, (letter) => letter.codePointAt(0) ?? 0).slice(0, LONGEST_SPELT);
  const points = [EDGE, ...spelt, EDGE];
  const hashes = new Set<number>();
  for (const size of GRAM_SIZES) {
    for (let start = 0; start + size <= points.length; start++) {
      hashes.add(finishHash(points.slice(start, start + size).reduce(hashNumber, startHash(size))));
    }
  }
  return Int32Array.from(hashes).sort();
}
