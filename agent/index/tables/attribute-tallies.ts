import { at } from '../../../core/collections/at.js';

/** For each attribute: the sum of its values' counts, and the sum of their squares. */
export class AttributeTallies {
  constructor(
    readonly values: number[],
    readonly squares: number[],
  ) {}

  static empty(attributes: number): AttributeTallies {
    const zeros = (): number[] => new Array<number>(attributes).fill(0);
    return new AttributeTallies(zeros(), zeros());
  }

  /** Notes that one value of the attribute is now held by `after` rows. */
  recount(attribute: number, before: number, after: number): void {
    this.values[attribute] = at(this.values, attribute) + after - before;
    this.squares[attribute] = at(this.squares, attribute) + after * after - before * before;
  }
}
