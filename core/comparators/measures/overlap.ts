/** The measures of how many tokens two values share. */
import { codePointCount } from '../code-points.js';
import type { OverlapComparator, OverlapKind, Tokenisation, WordAgreement } from '../kinds.js';
import { rememberLastPair } from '../memo.js';
import { type TokenSet, tokenSetReader } from '../tokens.js';
import { withinEditsOf } from './edit-distance.js';
import { type Measure, measureBy, thousandths } from './measure.js';

/** Unequal tokens are compared each with each, so only the first this many of a value take part. */
const MOST_LOOSE_TOKENS = 64;

/** A shorter token is within an edit of, or inside, too many others. */
const SHORTEST_LOOSE_TOKEN = 3;

type OfCounts<Result> = (shared: number, leftSize: number, rightSize: number) => Result;

export interface Overlap extends Tokenisation {
  readonly wordsAgree?: WordAgreement | undefined;
  /** Never true of no shared token. More shared tokens never make it false, nor a larger set true. */
  readonly suffices: OfCounts<boolean>;
  readonly similarity: OfCounts<number>;
}

const shareOfLarger: OfCounts<number> = (shared, left, right) => shared / Math.max(left, right);

const SIMILARITIES: Readonly<Record<OverlapKind, OfCounts<number>>> = {
  jaccard: (shared, left, right) => shared / (left + right - shared),
  cosine: (shared, left, right) => shared / Math.sqrt(left * right),
  containment: (shared, left, right) => shared / Math.min(left, right),
  shared: shareOfLarger,
};

export const ORGANISATION_OVERLAP: Overlap = {
  tokens: 'organisation-words',
  suffices: (shared, left, right) => 5 * shared >= 3 * Math.max(left, right),
  similarity: shareOfLarger,
};

export function overlapOf({ kind, min, tokens, ignoreLeadingZeros, wordsAgree }: OverlapComparator): Overlap {
  return {
    tokens,
    ignoreLeadingZeros,
    wordsAgree,
    suffices: threshold(kind, min),
    similarity: SIMILARITIES[kind],
  };
}

function threshold(kind: OverlapKind, min: number): OfCounts<boolean> {
  const least = thousandths(min);
  switch (kind) {
    case 'jaccard':
      return (shared, left, right) => 1000 * shared >= least * (left + right - shared);
    case 'cosine':
      return (shared, left, right) => (1000 * shared) ** 2 >= least * least * left * right;
    case 'containment':
      return (shared, left, right) => 1000 * shared >= least * Math.min(left, right);
    case 'shared':
      return (shared) => shared >= min;
  }
}

const COUNTERS = {
  equal: rememberLastPair(countShared),
  substring: looseCounter((token) => (other) => token.includes(other) || other.includes(token)),
  edit: looseCounter((token) => withinEditsOf('by-length', token)),
};

export function overlapMeasure(overlap: Overlap): Measure {
  const { suffices, similarity } = overlap;
  const read = tokenSetReader(overlap);
  const count = COUNTERS[overlap.wordsAgree ?? 'equal'];
  return measureBy(
    (value) => {
      const tokens = read(value);
      return tokens.size === 0 ? undefined : tokens;
    },
    (left, right) =>
      suffices(Math.min(left.size, right.size), left.size, right.size) &&
      suffices(count(left, right), left.size, right.size),
    (left, right) => similarity(count(left, right), left.size, right.size),
  );
}

export function countShared(left: TokenSet, right: TokenSet): number {
  if (left.size > right.size) {
    return countShared(right, left);
  }
  let shared = 0;
  for (const token of left) {
    if (right.has(token)) {
      shared++;
    }
  }
  return shared;
}

/** Several tokens of one value may agree with one of the other, so the side with fewer that agree counts. */
function looseCounter(
  agreesWith: (token: string) => (other: string) => boolean,
): (left: TokenSet, right: TokenSet) => number {
  const countUnequal = (own: TokenSet, theirs: TokenSet): number => {
    const others = looseTokens(theirs);
    return looseTokens(own).filter((token) => !theirs.has(token) && others.some(agreesWith(token))).length;
  };
  return rememberLastPair((left, right) => {
    const fromLeft = countUnequal(left, right);
    return countShared(left, right) + (fromLeft === 0 ? 0 : Math.min(fromLeft, countUnequal(right, left)));
  });
}

function looseTokens(tokens: TokenSet): string[] {
  return [...tokens]
    .slice(0, MOST_LOOSE_TOKENS)
    .filter((token) => codePointCount(token) >= SHORTEST_LOOSE_TOKEN);
}
