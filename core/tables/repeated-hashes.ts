import { at } from '../collections/at.js';

/** 53 bits, the most that a number holds exactly: ten million texts share a hash about once in 200 files. */
export function hashText(text: string): number {
  let high = 0x811c9dc5;
  let low = 0x2545f491;
  for (let index = 0; index < text.length; index += 1) {
    const unit = text.charCodeAt(index);
    high = Math.imul(high ^ unit, 0x85ebca6b);
    high ^= high >>> 13;
    low = Math.imul(low ^ unit, 0xc2b2ae35);
    low ^= low >>> 16;
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}

/** Finds repeats in eight bytes an item. A Set of strings takes ten times that, and stops at 16 million. */
export class HashList {
  private hashes = new Float64Array(1024);
  private count = 0;

  add(hash: number): void {
    if (this.count === this.hashes.length) {
      const grown = new Float64Array(this.count * 2);
      grown.set(this.hashes);
      this.hashes = grown;
    }
    this.hashes[this.count] = hash;
    this.count += 1;
  }

  /** The hashes that were added more than once, at most `batchSize` of them at a time. */
  *repeats(batchSize: number): Generator<ReadonlySet<number>> {
    const sorted = this.hashes.subarray(0, this.count).sort();
    let batch = new Set<number>();

    for (let index = 1; index < sorted.length; index += 1) {
      if (sorted[index] === sorted[index - 1]) {
        batch.add(at(sorted, index));
      }
      if (batch.size === batchSize) {
        yield batch;
        batch = new Set();
      }
    }
    if (batch.size > 0) {
      yield batch;
    }
  }
}
