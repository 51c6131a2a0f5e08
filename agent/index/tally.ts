import { at } from '../../core/collections/at.js';

/** By how many rows each value's count has changed. */
export class Tally {
  private readonly changes: Map<string, number>[];

  constructor(attributes: number) {
    this.changes = Array.from({ length: attributes }, () => new Map<string, number>());
  }

  add(cells: readonly (readonly string[])[], change: 1 | -1): void {
    cells.forEach((cell, attribute) => {
      const changes = at(this.changes, attribute);
      for (const value of cell) {
        changes.set(value, (changes.get(value) ?? 0) + change);
      }
    });
  }

  get size(): number {
    return this.changes.reduce((size, changes) => size + changes.size, 0);
  }

  /** Hands over the changes that did not cancel out, and forgets them. */
  *drain(): Generator<[attribute: number, value: string, change: number]> {
    for (const [attribute, changes] of this.changes.entries()) {
      for (const [value, change] of changes) {
        if (change !== 0) {
          yield [attribute, value, change];
        }
      }
      changes.clear();
    }
  }
}
