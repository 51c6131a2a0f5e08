export interface TableRow {
  /** Where the row starts in the file, from 1. */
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

/** The flags `--encoding` and `--separator`, as the user typed them. */
export interface TableOptions {
  readonly encoding?: string;
  readonly separator?: string;
}
