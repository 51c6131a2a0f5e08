import { cellAt } from '../tables/cells.js';

/** By how many rows each value's count has changed. */
export class Tally {
  private readonly changes: Map<string, number>[];

  constructor(attributes: number) {
    this.changes = Array.from({ length: attributes }, () => new Map<string, number>());
  }

  add(cells: string, change: 1 | -1): void {
    this.changes.forEach((changes, attribute) => {
      for (const value of cellAt(cells, attribute)) {
        changes.set(value, (changes.get(value) ?? 0) + change);
      }
    });
  }

  /** The changes that did not cancel out. */
  *net(): Generator<[attribute: number, value: string, change: number]> {
    for (const [attribute, changes] of this.changes.entries()) {
      for (const [value, change] of changes) {
        if (change !== 0) {
          yield [attribute, value, change];
        }
      }
    }
  }
}
