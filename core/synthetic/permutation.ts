import { scramble, type Random } from './random.js';

/** Keeps the arithmetic within 32-bit integers. */
export const MAX_PERMUTATION_SIZE = 2 ** 30;

const ROUNDS = 4;

/** A shuffle of the integers below `size` that takes no memory: a Feistel network with cycle walking. */
export class Permutation {
  private readonly halfBits: number;
  private readonly roundKeys: readonly number[];

  constructor(
    private readonly size: number,
    random: Random,
  ) {
    const bits = 32 - Math.clz32(Math.max(size - 1, 1));
    this.halfBits = Math.ceil(bits / 2);
    this.roundKeys = Array.from({ length: ROUNDS }, () => random.word());
  }

  apply(index: number): number {
    if (!Number.isInteger(index) || index < 0 || index >= this.size) {
      throw new RangeError(`Index ${index} is outside a list of ${this.size}.`);
    }

    // The network shuffles up to four times too many numbers. Every cycle returns to its start, so
    // following it must come back into range.
    let shuffled = this.throughNetwork(index);
    while (shuffled >= this.size) {
      shuffled = this.throughNetwork(shuffled);
    }
    return shuffled;
  }

  private throughNetwork(value: number): number {
    const mask = (1 << this.halfBits) - 1;
    let high = value >>> this.halfBits;
    let low = value & mask;
    for (const key of this.roundKeys) {
      const mixed = high ^ (scramble(low ^ key) & mask);
      high = low;
      low = mixed;
    }
    return (high << this.halfBits) | low;
  }
}
