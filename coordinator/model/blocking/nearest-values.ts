import { at } from '../../../core/collections/at.js';
import type { TokenKind } from '../../../core/comparators/kinds.js';
import { TokenIndex } from './token-index.js';

/** A search takes its tokens rarest first, while their holders add up to no more than this. */
export const MOST_HOLDERS = 30_000;

export interface Near {
  readonly value: string;
  readonly cosine: number;
}

/** Finds the values nearest to another, by the cosine of their sets of tokens, weighted by rarity. */
export class NearestValues {
  private readonly values: readonly string[];
  private readonly index: TokenIndex;
  private readonly lengths: Float64Array;

  constructor(distinct: Iterable<string>, tokens: TokenKind) {
    this.values = [...distinct].sort();
    this.index = new TokenIndex(this.values, { tokens });
    this.lengths = this.index.totals(this.squaredWeight).map(Math.sqrt);
  }

  /** Nearest first, and in sorted order where they tie. A value that shares no token is never near. */
  nearest(value: string, k: number): Near[] {
    const { index, lengths } = this;
    const tokens = index.tokensOf(value);
    const best: { position: number; score: number }[] = [];
    let least = 0;
    index.forEachSharing(this.rarest(tokens), this.squaredWeight, (position, shared) => {
      const score = shared / (lengths[position] ?? 1);
      if (score >= least) {
        const ahead = best.findLastIndex(
          (other) => other.score > score || (other.score === score && other.position < position),
        );
        best.splice(ahead + 1, 0, { position, score });
        best.length = Math.min(best.length, k);
        least = best[k - 1]?.score ?? 0;
      }
    });
    const own = tokens.reduce((sum, token) => sum + this.squaredWeight(index.holdersOf(token).length), 0);
    return best.map(({ position, score }) => ({
      value: at(this.values, position),
      cosine: score / Math.sqrt(own),
    }));
  }

  /** A whole number, so that sums do not depend on their order and equal scores stay equal. */
  private readonly squaredWeight = (holders: number): number =>
    Math.round(100 * Math.log(1 + this.values.length / Math.max(1, holders))) ** 2;

  private rarest(tokens: readonly string[]): string[] {
    const counted = tokens
      .map((token) => ({ token, holders: this.index.holdersOf(token).length }))
      .filter(({ holders }) => holders > 0)
      .sort((left, right) => left.holders - right.holders || (left.token < right.token ? -1 : 1));
    let total = 0;
    return counted
      .filter(({ holders }, rank) => (total += holders) <= MOST_HOLDERS || rank === 0)
      .map(({ token }) => token);
  }
}
