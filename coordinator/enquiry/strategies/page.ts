import { agreesWith } from '../../../core/comparators/comparator.js';
import type { AgreesPredicate, Predicate } from '../../../core/comparators/predicate.js';
import type { FetchedColumn } from '../session.js';

/**
 * The values fetched so far for a run of rows, so that a table of any size needs the memory of one page.
 * Within a page, rows are numbered from 0.
 */
export class Page {
  private readonly columns = new Map<string, FetchedColumn[]>();
  private readonly fetched = new Map<string, Uint8Array>();

  constructor(
    readonly firstCandidate: number,
    readonly size: number,
  ) {}

  add(attribute: string, columns: readonly FetchedColumn[]): void {
    this.columns.set(attribute, [...this.columnsOf(attribute), ...columns]);
    const fetched = this.fetched.get(attribute) ?? new Uint8Array(this.size);
    this.fetched.set(attribute, fetched);
    for (const { candidates } of columns) {
      candidates.forEach((candidate) => (fetched[candidate - this.firstCandidate] = 1));
    }
  }

  has(attribute: string, row: number): boolean {
    return this.fetched.get(attribute)?.[row] === 1;
  }

  /** The values fetched so far. One that several fetches brought is listed for each. */
  valuesOf(attribute: string): string[] {
    return this.columnsOf(attribute).flatMap(({ values }) => values);
  }

  /** A page to compare with, which has the values of these rows alone. It says nothing of the others. */
  only(rows: readonly number[], attributes: Iterable<string> = this.columns.keys()): Page {
    const isWanted = new Uint8Array(this.size);
    rows.forEach((row) => (isWanted[row] = 1));
    const page = new Page(this.firstCandidate, this.size);
    for (const attribute of attributes) {
      const columns = this.columnsOf(attribute).map((column) =>
        narrowed(column, (candidate) => isWanted[candidate - this.firstCandidate] === 1),
      );
      page.columns.set(attribute, columns);
    }
    return page;
  }

  /** Marks the rows that satisfy the predicate. It says nothing of a row whose attribute was not fetched. */
  satisfying(predicate: Predicate): Uint8Array {
    const isMissing = predicate.kind === 'missing';
    const marks = new Uint8Array(this.size).fill(isMissing ? 1 : 0);
    for (const { values, owners, references, candidates } of this.columnsOf(predicate.attribute)) {
      // Each distinct value is compared once, however many rows hold it.
      const agreeing = isMissing ? undefined : markAgreeing(predicate, values);
      for (let index = 0; index < owners.length; index++) {
        if (agreeing === undefined || agreeing[references[index] ?? 0] === 1) {
          marks[(candidates[owners[index] ?? 0] ?? 0) - this.firstCandidate] = isMissing ? 0 : 1;
        }
      }
    }
    return marks;
  }

  /** How many of the dataset's rows hold the value, if it was fetched with its count. */
  countOf(attribute: string, value: string): number | undefined {
    for (const { values, counts } of this.columnsOf(attribute)) {
      const position = values.indexOf(value);
      if (position >= 0) {
        return counts[position];
      }
    }
    return undefined;
  }

  private columnsOf(attribute: string): readonly FetchedColumn[] {
    return this.columns.get(attribute) ?? [];
  }
}

function narrowed(column: FetchedColumn, isWanted: (candidate: number) => boolean): FetchedColumn {
  const owners: number[] = [];
  const values: string[] = [];
  column.owners.forEach((owner, index) => {
    if (isWanted(column.candidates[owner] ?? 0)) {
      owners.push(owner);
      values.push(column.values[column.references[index] ?? 0] ?? '');
    }
  });
  const references = Uint32Array.from(values.keys());
  return { ...column, values, counts: [], owners: Uint32Array.from(owners), references };
}

function markAgreeing({ comparator, value }: AgreesPredicate, values: readonly string[]): Uint8Array {
  const agrees = agreesWith(comparator, value);
  const marks = new Uint8Array(values.length);
  for (let index = 0; index < values.length; index++) {
    marks[index] = agrees(values[index] ?? '') ? 1 : 0;
  }
  return marks;
}
