import { agreesWith, type Comparator } from '../../core/comparators/comparator.js';

/** A lookup under more values than this is no quicker than a scan, and the list would cost memory. */
const MOST_NEIGHBOURS = 4096;

/** The stored values that agree with a sought one by one comparator, as a search gathers them. */
export class Neighbourhood {
  readonly agrees: (stored: string) => boolean;
  /** With their counts. Undefined once they are too many to list. */
  values: Map<string, number> | undefined = new Map();
  /** The sum of their counts, listed or not. */
  rows = 0;
  isComplete = false;

  constructor(
    readonly comparator: Comparator,
    readonly value: string,
  ) {
    this.agrees = agreesWith(comparator, value);
  }

  /** Adds the stored value if it agrees, and says whether it does. */
  consider(stored: string, rows: number): boolean {
    if (!this.agrees(stored)) {
      return false;
    }
    this.rows += rows;
    if ((this.values?.set(stored, rows).size ?? 0) > MOST_NEIGHBOURS) {
      this.values = undefined;
    }
    return true;
  }
}
