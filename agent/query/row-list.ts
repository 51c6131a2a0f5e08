/** Distinct row numbers, ascending. An unbroken run of them, as a scan mostly finds, takes no memory. */
export class RowList {
  readonly size: number;
  readonly last: number;
  private readonly first: number;
  private readonly scattered: Int32Array | undefined;

  constructor(ascending: Int32Array) {
    this.size = ascending.length;
    this.first = ascending[0] ?? 0;
    this.last = ascending.at(-1) ?? -1;
    this.scattered = this.last - this.first + 1 === this.size ? undefined : ascending;
  }

  at(offset: number): number {
    return this.scattered?.[offset] ?? this.first + offset;
  }

  includes(row: number): boolean {
    if (row < this.first || row > this.last) {
      return false;
    }
    let low = 0;
    let high = this.size - 1;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.at(middle) < row) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return this.at(low) === row;
  }
}
