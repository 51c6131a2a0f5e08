import { at } from '../../../core/collections/at.js';
import type { Tokenisation } from '../../../core/comparators/kinds.js';
import { tokensOf } from '../../../core/comparators/tokens.js';

/** Which of some values hold each token. Values go by position. */
export class TokenIndex {
  readonly holders = new Map<string, number[]>();
  private readonly sums: Float64Array;
  private readonly met: Int32Array;

  constructor(
    values: readonly string[],
    private readonly tokenisation: Tokenisation,
  ) {
    values.forEach((value, position) => {
      for (const token of tokensOf(tokenisation, value)) {
        const holders = this.holders.get(token);
        if (holders === undefined) {
          this.holders.set(token, [position]);
        } else if (holders.at(-1) !== position) {
          holders.push(position);
        }
      }
    });
    this.sums = new Float64Array(values.length);
    this.met = new Int32Array(values.length);
  }

  tokensOf(value: string): string[] {
    return [...new Set(tokensOf(this.tokenisation, value))];
  }

  holdersOf(token: string): readonly number[] {
    return this.holders.get(token) ?? [];
  }

  /** For each value, the total weight of its tokens. A token's weight depends on how many values hold it. */
  totals(weigh: (holders: number) => number): Float64Array {
    const totals = new Float64Array(this.sums.length);
    for (const holders of this.holders.values()) {
      const weight = weigh(holders.length);
      holders.forEach((position) => (totals[position] = at(totals, position) + weight));
    }
    return totals;
  }

  /** Visits each value that holds one of the tokens, with the total of their weights, which must be positive. */
  forEachSharing(
    tokens: readonly string[],
    weigh: (holders: number) => number,
    visit: (position: number, shared: number) => void,
  ): void {
    const { sums, met } = this;
    let count = 0;
    for (const token of tokens) {
      const holders = this.holdersOf(token);
      const weight = weigh(holders.length);
      for (const position of holders) {
        const before = sums[position] ?? 0;
        if (before === 0) {
          met[count++] = position;
        }
        sums[position] = before + weight;
      }
    }
    for (let index = 0; index < count; index++) {
      const position = met[index] ?? 0;
      visit(position, sums[position] ?? 0);
      sums[position] = 0;
    }
  }
}
