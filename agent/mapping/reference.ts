import type { SourceColumn, SourceTable } from './source-table.js';

/** A column, and a path into it if it holds JSON. */
export interface Location {
  readonly column: SourceColumn;
  readonly path: readonly string[];
}

/** Finds `last_name` or `details.address.city`. A column's own name may have dots, so the longest one wins. */
export function locate(table: SourceTable, reference: string): Location | undefined {
  const steps = reference.split('.');
  for (let length = steps.length; length > 0; length--) {
    const name = steps.slice(0, length).join('.');
    const column = table.columns.find((candidate) => candidate.name === name);
    if (column !== undefined && (length === steps.length || column.holds === 'json')) {
      return { column, path: steps.slice(length) };
    }
  }
  return undefined;
}
