/** Keeps the items with the least ranks, out of a stream of any length. */
export class Least<Item> {
  private entries: { readonly rank: number; readonly item: Item }[] = [];
  private cutOff = Infinity;

  constructor(private readonly capacity: number) {}

  offer(rank: number, item: Item): void {
    if (rank < this.cutOff && this.entries.push({ rank, item }) >= 2 * this.capacity) {
      this.trim();
    }
  }

  /** By rising rank. */
  items(): Item[] {
    this.trim();
    return this.entries.map(({ item }) => item);
  }

  private trim(): void {
    this.entries = this.entries.sort((left, right) => left.rank - right.rank).slice(0, this.capacity);
    this.cutOff = this.entries[this.capacity - 1]?.rank ?? Infinity;
  }
}
