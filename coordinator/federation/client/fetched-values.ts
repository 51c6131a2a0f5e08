import type { Disclosures } from '../../enquiry/ledger.js';
import type { FetchedColumn } from '../../enquiry/session.js';

const BLOCK_BITS = 16;
const BLOCK_SIZE = 2 ** BLOCK_BITS;

/** Counts an enquiry's fetched values as those of non-matches, until their row turns out to be reported. */
export class FetchedValues {
  /** How many values of each candidate were fetched, in blocks so that nothing is copied as it grows. */
  private readonly blocks: (Uint16Array | undefined)[] = [];

  constructor(private readonly disclosed: Disclosures) {}

  add({ owners, candidates }: FetchedColumn): void {
    for (const owner of owners) {
      const candidate = candidates[owner] ?? 0;
      const block = (this.blocks[candidate >>> BLOCK_BITS] ??= new Uint16Array(BLOCK_SIZE));
      block[candidate % BLOCK_SIZE] = (block[candidate % BLOCK_SIZE] ?? 0) + 1;
    }
    this.disclosed.values += owners.length;
    this.disclosed.valuesOfNonMatches += owners.length;
  }

  markReported(candidate: number): void {
    const block = this.blocks[candidate >>> BLOCK_BITS];
    if (block !== undefined) {
      this.disclosed.valuesOfNonMatches -= block[candidate % BLOCK_SIZE] ?? 0;
      block[candidate % BLOCK_SIZE] = 0;
    }
  }
}
