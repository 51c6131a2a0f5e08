import type { TfIdfComparator, TokenFrequencies } from '../kinds.js';
import { rememberByIdentity, rememberLastPair, rememberCandidates } from '../memo.js';
import { tokenisationName, tokensOf } from '../tokens.js';
import { type Measure, measureBy, thousandths } from './measure.js';

/** Weights are whole numbers, so that their sums do not depend on the order of the tokens. */
interface Vector {
  readonly weights: ReadonlyMap<string, number>;
  readonly squaredLength: number;
}

type VectorReader = (value: string) => Vector | undefined;

/** Levels that differ only in their threshold share a reader, and its memory. */
const readersOf = rememberByIdentity<TokenFrequencies, Map<string, VectorReader>>(() => new Map());

const dotProduct = rememberLastPair((left: Vector, right: Vector): number => {
  let product = 0;
  for (const [token, weight] of left.weights) {
    product += weight * (right.weights.get(token) ?? 0);
  }
  return product;
});

export function tfIdfMeasure(comparator: TfIdfComparator): Measure {
  const readers = readersOf(comparator.frequencies);
  const read = readers.get(tokenisationName(comparator)) ?? vectorReader(comparator);
  readers.set(tokenisationName(comparator), read);

  const least = BigInt(thousandths(comparator.min));
  const meetsExactly = (left: Vector, right: Vector): boolean =>
    (1000n * BigInt(dotProduct(left, right))) ** 2n >=
    least ** 2n * BigInt(left.squaredLength) * BigInt(right.squaredLength);
  return measureBy(
    read,
    (left, right) => {
      const margin = cosine(left, right) - comparator.min;
      return Math.abs(margin) > 1e-9 ? margin > 0 : meetsExactly(left, right);
    },
    cosine,
  );
}

function cosine(left: Vector, right: Vector): number {
  return Math.min(1, dotProduct(left, right) / Math.sqrt(left.squaredLength * right.squaredLength));
}

/** Gives a token's weight: a whole number, from 100 for one that every document holds. */
export function rarityBy({ documents, tokens }: TokenFrequencies): (token: string) => number {
  const rarity = (holders: number): number =>
    Math.round(100 * (1 + Math.log((1 + documents) / (1 + holders))));
  const rarities = new Map(Object.entries(tokens).map(([token, holders]) => [token, rarity(holders)]));
  const unlisted = rarity(0);
  return (token) => rarities.get(token) ?? unlisted;
}

function vectorReader(comparator: TfIdfComparator): VectorReader {
  const rarityOf = rarityBy(comparator.frequencies);
  return rememberCandidates((value) => {
    const weights = new Map<string, number>();
    for (const token of tokensOf(comparator, value)) {
      weights.set(token, (weights.get(token) ?? 0) + rarityOf(token));
    }
    let squaredLength = 0;
    for (const weight of weights.values()) {
      squaredLength += weight * weight;
    }
    return squaredLength === 0 ? undefined : { weights, squaredLength };
  });
}
