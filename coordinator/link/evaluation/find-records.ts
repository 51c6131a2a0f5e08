import { at } from '../../../core/collections/at.js';
import { badInput } from '../../../core/runtime/errors.js';
import { suggestion } from '../../../core/runtime/suggestion.js';
import { findColumn } from '../../../core/tables/columns.js';
import { idReader } from '../../../core/tables/ids.js';
import { type Table, valuesIn } from '../../../core/tables/table.js';

/** A row's cells but its id, by column name. */
export type RecordCells = Readonly<Record<string, string>>;

/** The rows with these ids. As in `link`, an id is in `idName`, or a column named "id", or is the row's number. */
export async function findRecords(
  table: Table,
  idName: string | undefined,
  ids: ReadonlySet<string>,
): Promise<Map<string, RecordCells>> {
  const idColumn = findColumn(table, idName ?? 'id');
  if (idName !== undefined && idColumn === undefined) {
    throw badInput(
      `${table.path}: --id names column "${idName}", which this file lacks. ${suggestion(idName, table.columns)} ` +
        'If the two files name it differently, write --id LEFT_COLUMN~RIGHT_COLUMN.',
    );
  }

  const idOf = idReader(idColumn);
  const shown = [...table.columns.entries()].filter(([column]) => column !== idColumn);
  const records = new Map<string, RecordCells>();
  let ordinal = 0;
  for await (const rows of table.rows()) {
    for (const row of rows) {
      const id = idOf(row, ordinal++);
      if (ids.has(id)) {
        const cells = shown.map(
          ([column, name]) => [name, valuesIn(at(row.cells, column)).join('; ')] as const,
        );
        records.set(id, Object.fromEntries(cells));
      }
    }
  }
  return records;
}
