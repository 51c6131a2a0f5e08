/** What stands in for a level that was never seen. It keeps every chance away from 0, and so from 1. */
const IMAGINED_SIGHTINGS = 0.25;

/** Weighted sightings of a comparison's levels. */
export class LevelCounts {
  readonly counts: number[];
  total = 0;
  private squares = 0;

  constructor(levels: number) {
    this.counts = new Array<number>(levels).fill(0);
  }

  /** A pair that stands for `weight` pairs, of which this share belongs here. */
  add(level: number, weight: number, share: number): void {
    this.counts[level] = (this.counts[level] ?? 0) + weight * share;
    this.total += weight * share;
    this.squares += weight * weight * share;
  }

  /** Adds counts that were made elsewhere, moving each of their levels to `levelOf` it. */
  addAll(other: LevelCounts, levelOf = (level: number): number => level): void {
    other.counts.forEach((count, level) => {
      this.counts[levelOf(level)] = (this.counts[levelOf(level)] ?? 0) + count;
    });
    this.total += other.total;
    this.squares += other.squares;
  }

  /** How many pairs of equal weight would tell as much as these do (Kish's effective sample size). */
  get size(): number {
    return this.total > 0 ? (this.total * this.total) / this.squares : 0;
  }

  shareAt(level: number): number {
    return this.total > 0 ? (this.counts[level] ?? 0) / this.total : 0;
  }

  /** Each level's chance. It leaves the expected one only as far as the sample is large enough to have seen it. */
  chances(expected: readonly number[]): number[] {
    const { size } = this;
    const chances = expected.map(
      (chance, level) =>
        (this.shareAt(level) * size + IMAGINED_SIGHTINGS) / (size + IMAGINED_SIGHTINGS / chance),
    );
    const sum = chances.reduce((all, chance) => all + chance, 0);
    return chances.map((chance) => chance / sum);
  }
}
