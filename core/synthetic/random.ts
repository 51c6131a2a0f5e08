import { at } from '../collections/at.js';

const WORD = 2 ** 32;

/** Draws until every word of the state depends on every part of the key. */
const WARM_UP_DRAWS = 6;

/** A one-to-one mapping of 32-bit integers under which neighbours land far apart. */
export function scramble(word: number): number {
  let mixed = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return mixed ^ (mixed >>> 16);
}

/**
 * A seeded random source (the sfc32 algorithm); not for secrets. Each seed, stream and index has a
 * sequence of its own, so the millionth item of a stream can be drawn without the ones before it.
 */
export class Random {
  // Fields that start as numbers are stored as numbers, which makes every draw cheaper.
  private first = 0;
  private second = 0;
  private third = 0;
  private counter = 0;

  constructor(seed: number, stream = 0, index = 0) {
    this.first = scramble(seed | 0);
    this.second = scramble(stream | 0);
    this.third = scramble(index | 0);
    this.counter = scramble(Math.floor(seed / WORD) ^ 0x9e3779b9);
    for (let draw = 0; draw < WARM_UP_DRAWS; draw++) {
      this.word();
    }
  }

  /** A signed 32-bit integer. */
  word(): number {
    const result = (this.first + this.second + this.counter) | 0;
    this.counter = (this.counter + 1) | 0;
    this.first = this.second ^ (this.second >>> 9);
    this.second = (this.third + (this.third << 3)) | 0;
    this.third = (((this.third << 21) | (this.third >>> 11)) + result) | 0;
    return result;
  }

  /** At least 0, and less than 1. */
  fraction(): number {
    return (this.word() >>> 0) / WORD;
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  below(limit: number): number {
    return Math.floor(this.fraction() * limit);
  }

  /** Both ends are included. */
  between(least: number, most: number): number {
    return least + this.below(most - least + 1);
  }

  pick<Item>(items: readonly Item[]): Item {
    return at(items, this.below(items.length));
  }
}
