import { at } from '../../core/collections/at.js';
import { type CellBudget, FoundRows } from './found-rows.js';
import { RowList } from './row-list.js';

/** The candidates that one step added. */
interface Part {
  readonly firstCandidate: number;
  readonly rows: RowList;
  cells: readonly string[] | undefined;
}

/** One enquiry's candidates: which row each number stands for. */
export class Candidates {
  private readonly parts: Part[] = [];
  private holders: FoundRows[] = [];
  private closed = false;

  constructor(private readonly budget: CellBudget) {}

  get size(): number {
    return this.firstOfLatest + (this.parts.at(-1)?.rows.size ?? 0);
  }

  /** The first of those that the latest step added. */
  get firstOfLatest(): number {
    return this.parts.at(-1)?.firstCandidate ?? 0;
  }

  /** Starts a collection for `add`. Its share of the budget is held until the cells are forgotten. */
  collect(): FoundRows {
    const found = new FoundRows(this.budget);
    if (this.closed) {
      // A stream that was cut off may leave a step running, and nobody would give back what that took.
      found.forgetCells();
    }
    this.holders.push(found);
    return found;
  }

  /** Adds the found rows that are not candidates yet, each once. Returns how many that was. */
  add(found: FoundRows): number {
    const { rows, cells } = found;
    const order = ascendingPositions(rows);
    const lowest = rows[order[0] ?? 0] ?? 0;
    const overlapping = this.parts.filter((part) => part.rows.last >= lowest);
    const fresh = order.filter((position, index) => {
      const row = rows[position] ?? 0;
      const repeated = index > 0 && row === rows[order[index - 1] ?? 0];
      return !repeated && !overlapping.some((part) => part.rows.includes(row));
    });
    this.parts.push({
      firstCandidate: this.size,
      rows: new RowList(fresh.map((position) => rows[position] ?? 0)),
      cells: cells === undefined ? undefined : Array.from(fresh, (position) => at(cells, position)),
    });
    rows.length = 0;
    return fresh.length;
  }

  /** The row of each of these candidates, of which an earlier step's come first. */
  rowsOf(candidates: readonly number[]): number[] {
    return this.map(candidates, (part, offset) => part.rows.at(offset));
  }

  /** The cells of each of them, if all of them were kept. */
  keptCellsOf(candidates: readonly number[]): string[] | undefined {
    const cells = this.map(candidates, (part, offset) => part.cells?.[offset]);
    return cells.every((kept) => kept !== undefined) ? cells : undefined;
  }

  forgetCells(): void {
    this.holders.forEach((holder) => holder.forgetCells());
    this.holders = [];
    this.parts.forEach((part) => (part.cells = undefined));
  }

  close(): void {
    this.closed = true;
    this.forgetCells();
  }

  private map<Item>(candidates: readonly number[], read: (part: Part, offset: number) => Item): Item[] {
    let index = 0;
    return candidates.map((candidate) => {
      let part = at(this.parts, index);
      while (candidate >= part.firstCandidate + part.rows.size) {
        part = at(this.parts, ++index);
      }
      return read(part, candidate - part.firstCandidate);
    });
  }
}

function ascendingPositions(rows: readonly number[]): Int32Array {
  const positions = new Int32Array(rows.length).map((_, position) => position);
  const sorted = rows.every((row, position) => position === 0 || (rows[position - 1] ?? 0) <= row);
  return sorted ? positions : positions.sort((left, right) => (rows[left] ?? 0) - (rows[right] ?? 0));
}
