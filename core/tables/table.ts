/** Parts the values of a cell that holds several, as a JSON list or a repeated XML element gives. */
export const BETWEEN_CELL_VALUES = '\x1e';

export function valuesIn(cell: string): string[] {
  return cell.includes(BETWEEN_CELL_VALUES) ? cell.split(BETWEEN_CELL_VALUES) : [cell];
}

export interface TableRow {
  /** Where the row starts in the file, from 1. In a format without lines, the row's number. */
  readonly line: number;
  readonly cells: readonly string[];
}

export interface Table {
  readonly path: string;
  readonly columns: readonly string[];
  /** What was guessed or skipped, for standard error. */
  readonly notices: readonly string[];
  /** Streams the rows in chunks, each row with one cell a column. Every call starts from the top. */
  rows(): AsyncIterable<readonly TableRow[]>;
}

/** The flags of the same names, as the user typed them. Each is ignored by formats that have no use for it. */
export interface TableOptions {
  readonly encoding?: string;
  readonly separator?: string;
  /** False if the first row is a record, true if it is the header whatever it looks like. */
  readonly header?: boolean;
  /** The name of a workbook's sheet. */
  readonly sheet?: string;
  /** The dotted path to the records in JSON or XML. */
  readonly records?: string;
}
