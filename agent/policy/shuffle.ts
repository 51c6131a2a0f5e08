import { randomInt } from 'node:crypto';
import { at } from '../../core/collections/at.js';

/**
 * Gives an enquiry's candidates numbers of their own. In the order of the rows, the same select would number a row
 * alike in every enquiry, and a caller could join the answers of thousands of them into a copy of the table.
 */
export class Shuffle {
  private readonly order: number[] = [];

  /** The new candidates are shuffled among themselves. */
  extend(added: number): void {
    const { order } = this;
    const first = order.length;
    for (let next = first; next < first + added; next++) {
      const place = randomInt(first, next + 1);
      order.push(order[place] ?? next);
      order[place] = next;
    }
  }

  /** From the caller's numbers to the agent's own. */
  undo(candidates: readonly number[]): number[] {
    return candidates.map((candidate) => at(this.order, candidate));
  }
}
