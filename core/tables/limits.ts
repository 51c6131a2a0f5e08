import { formatCount } from '../format/numbers.js';
import { badInput } from '../runtime/errors.js';

const MEGABYTE = 1_000_000;

/**
 * For one cell, and for all the cells of a row. Far above any real record, it bounds memory when a quote is
 * never closed or a file has no line ends.
 */
export const MAX_ROW_CHARACTERS = 1_000_000;

/** Every row has a cell for every column, so keys that are really data would make the table quadratic. */
const MAX_COLUMNS = 2000;

/** Real records nest a handful of levels. Each level costs memory and lengthens the names of columns. */
const MAX_DEPTH = 64;

/** Real tables shrink to between a third and a fiftieth; a file built to fill a disk, to a thousandth. */
export const MAX_EXPANSION = 200;

/** A small file may be as repetitive as it likes: this much does no harm. */
export const FREE_EXPANDED_BYTES = 64 * MEGABYTE;

/** Expanded data waits in the temporary folder. This is some tens of millions of records. */
export const MAX_EXPANDED_BYTES = 8000 * MEGABYTE;

/** For what must be in memory at once: a workbook's shared text, or a Parquet row group. */
export const MAX_HELD_BYTES = 512 * MEGABYTE;

/** A run of equal values takes a few bytes in Parquet, but eight or more for each value in memory. */
export const MAX_ROW_GROUP_VALUES = 50_000_000;

export function assertRowSize(path: string, line: number, characters: number): void {
  if (characters > MAX_ROW_CHARACTERS) {
    throw badInput(
      `${path}:${line}: this record has ${formatCount(characters)} characters or more, and the limit for a ` +
        `cell or a row is ${formatCount(MAX_ROW_CHARACTERS)}. Export the table without its longest values.`,
    );
  }
}

export function assertColumnCount(path: string, line: number, count: number): void {
  if (count > MAX_COLUMNS) {
    throw badInput(
      `${path}:${line}: the table has ${formatCount(count)} columns by here, and the limit is ` +
        `${formatCount(MAX_COLUMNS)}. Export only the columns that describe a record.`,
    );
  }
}

export function assertDepth(path: string, line: number, depth: number): void {
  if (depth > MAX_DEPTH) {
    throw badInput(
      `${path}:${line}: values are nested ${depth} deep here, and the limit is ${MAX_DEPTH}. ` +
        'Export flatter records.',
    );
  }
}

export function assertExpansion(path: string, storedBytes: number, expandedBytes: number): void {
  const allowed = Math.max(FREE_EXPANDED_BYTES, storedBytes * MAX_EXPANSION);
  if (expandedBytes > Math.min(MAX_EXPANDED_BYTES, allowed)) {
    const limit =
      expandedBytes > MAX_EXPANDED_BYTES
        ? formatCount(MAX_EXPANDED_BYTES)
        : `${MAX_EXPANSION} times as many, or ${formatCount(FREE_EXPANDED_BYTES)} if that is more`;
    throw badInput(
      `${path}: ${formatCount(storedBytes)} bytes of this file expand to ${formatCount(expandedBytes)} or more, ` +
        `and the limit is ${limit}. If you trust the file, save it as uncompressed CSV.`,
    );
  }
}

export function assertHeldSize(path: string, what: string, bytes: number, remedy: string): void {
  if (bytes > MAX_HELD_BYTES) {
    throw badInput(
      `${path}: ${what} takes ${formatCount(bytes)} bytes, and the limit is ${formatCount(MAX_HELD_BYTES)}. ${remedy}`,
    );
  }
}
