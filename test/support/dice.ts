import { createHash } from 'node:crypto';

/** Random choices that repeat exactly from a seed, so that a failing case can be named by its seed alone. */
export class Dice {
  private state: number;

  constructor(seed: string) {
    this.state = createHash('sha256').update(seed).digest().readUInt32LE() || 1;
  }

  /** From 0 up to, but not including, 1. Marsaglia's xorshift. */
  fraction(): number {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return (this.state >>> 0) / 2 ** 32;
  }

  /** Both ends included. */
  between(least: number, most: number): number {
    return least + Math.floor(this.fraction() * (most - least + 1));
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.between(0, items.length - 1)];
  }

  several<Item>(least: number, most: number, make: (index: number) => Item): Item[] {
    return Array.from({ length: this.between(least, most) }, (_, index) => make(index));
  }

  shuffled<Item>(items: readonly Item[]): Item[] {
    const keyed = items.map((item) => ({ item, key: this.fraction() }));
    return keyed.sort((left, right) => left.key - right.key).map(({ item }) => item);
  }

  word(alphabet: readonly string[], length: number): string {
    return this.several(length, length, () => this.pick(alphabet)).join('');
  }

  /** After this many insertions, deletions, substitutions and swaps, which may undo or overlap each other. */
  misspelt(text: string, edits: number, alphabet: readonly string[]): string {
    const points = [...text];
    for (let edit = 0; edit < edits; edit++) {
      const kind = points.length < 2 ? 'insert' : this.pick(['insert', 'delete', 'substitute', 'swap']);
      if (kind === 'insert') {
        points.splice(this.between(0, points.length), 0, this.pick(alphabet));
      } else if (kind === 'swap') {
        const at = this.between(0, points.length - 2);
        points.splice(at, 2, points[at + 1], points[at]);
      } else {
        points.splice(
          this.between(0, points.length - 1),
          1,
          ...(kind === 'delete' ? [] : [this.pick(alphabet)]),
        );
      }
    }
    return points.join('');
  }
}
