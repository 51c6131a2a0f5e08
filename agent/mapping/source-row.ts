/** An array may have any number of dimensions. */
export type Cell = string | null | Cell[];

/** The key's text, then a cell for each column of the source's `cells`. */
export type SourceRow = [key: string, ...cells: Cell[]];

export interface MappedRecord {
  readonly key: string;
  /** Set when a row yields several entities. */
  readonly part: string | undefined;
  /** For each attribute of the dataset, its values as written. */
  readonly texts: readonly (readonly string[])[];
}

/** A row that yields no record, though it should. The problem never quotes a value. */
export interface RowFault {
  readonly key: string;
  readonly problem: string;
}

export interface MappedRows {
  readonly records: MappedRecord[];
  readonly faults: RowFault[];
}
