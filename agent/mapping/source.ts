import { badInput } from '../../core/runtime/errors.js';
import { type Connection, quoteName } from '../../core/runtime/postgres.js';
import { type DatasetDefinition, keyColumnsOf } from './dataset.js';
import { locate } from './reference.js';
import { titleOf } from './relation.js';
import { RowMapper } from './rows/row-mapper.js';
import { Scope } from './rows/scope.js';
import type { MappedRows, SourceRow } from './source-row.js';
import {
  findTable,
  problemWithKey,
  type SourceColumn,
  type SourceTable,
  type TableKind,
} from './source-table.js';

export type { MappedRecord, RowFault, SourceRow } from './source-row.js';

/** The organisation's table, checked against the mapping. */
export interface Source {
  readonly oid: number;
  /** Qualified and quoted, ready for SQL. */
  readonly table: string;
  readonly kind: TableKind;
  /** Only a table's owner may make its triggers fire for replicated writes too. */
  readonly isOwned: boolean;
  /** Their names are quoted. */
  readonly keyColumns: readonly { readonly name: string; readonly type: string }[];
  /** An SQL condition: no column that the mapping reads has been altered since it was inspected. */
  readonly columnsUnaltered: string;
  /** The SQL select list that follows the key in a `SourceRow`. It is never empty. */
  readonly cells: string;
  /** A row that a filter hides yields neither record nor fault. */
  mapRows(rows: readonly SourceRow[]): Promise<MappedRows>;
}

/** A source, with what a preview needs to know of its insides. */
export interface BoundMapping {
  readonly source: Source;
  readonly mapper: RowMapper;
  /** The names of the columns in `cells`. */
  readonly columns: readonly string[];
}

/** Finds the table and its columns, and reports every mismatch with the mapping and the filter at once. */
export async function inspectSource(
  connection: Connection,
  dataset: DatasetDefinition,
  rowFilter?: string,
): Promise<Source> {
  return (await bindMapping(connection, dataset, rowFilter)).source;
}

/**
 * The dataset without the attributes that would map by default, but have no column in this table. Call it
 * before `inspectSource`, or they stay in the dataset and are missing from every record.
 */
export async function settleDataset(
  connection: Connection,
  dataset: DatasetDefinition,
): Promise<DatasetDefinition> {
  if (!dataset.attributes.some(({ byDefault }) => byDefault === true)) {
    return dataset;
  }
  const table = await tableOf(connection, dataset);
  const attributes = dataset.attributes.filter(
    ({ byDefault, columns }) =>
      byDefault !== true || columns.some((name) => locate(table, name) !== undefined),
  );
  return { ...dataset, attributes };
}

export async function bindMapping(
  connection: Connection,
  dataset: DatasetDefinition,
  rowFilter: string | undefined,
): Promise<BoundMapping> {
  const table = await tableOf(connection, dataset);
  const scope = new Scope(table, dataset);
  const key = findKey(table, dataset, scope);
  const mapper = new RowMapper(dataset, scope, rowFilter);
  if (scope.problems.size > 0) {
    throw badInput(`${titleOf(dataset.name)} does not fit its table:\n  ${[...scope.problems].join('\n  ')}`);
  }

  const cells = scope.selected.map(({ name, isArray }) => `${quoteName(name)}::text${isArray ? '[]' : ''}`);
  const source: Source = {
    oid: table.oid,
    table: table.name,
    kind: table.kind,
    isOwned: table.isOwned,
    keyColumns: key.map(({ name, type }) => ({ name: quoteName(name), type })),
    columnsUnaltered: unaltered(table, [...new Set([...key, ...scope.selected])]),
    cells: cells.length > 0 ? cells.join(', ') : 'NULL::text',
    mapRows: (rows) => mapper.mapRows(rows),
  };
  return { source, mapper, columns: scope.selected.map(({ name }) => name) };
}

async function tableOf(connection: Connection, dataset: DatasetDefinition): Promise<SourceTable> {
  const place = dataset.places === undefined ? '' : `${dataset.places.table}: `;
  return findTable(connection, dataset.table, `${place}${titleOf(dataset.name)} reads`);
}

function findKey(table: SourceTable, dataset: DatasetDefinition, scope: Scope): SourceColumn[] {
  const names = keyColumnsOf(dataset);
  const problem = problemWithKey(table, names);
  if (problem !== undefined) {
    scope.report(dataset.places?.key, problem);
  }
  return names.flatMap((name) => table.columns.filter((column) => column.name === name));
}

/** ALTER COLUMN ... TYPE can rewrite every value, and fires no trigger. */
function unaltered(table: SourceTable, columns: readonly SourceColumn[]): string {
  const versions = columns.map(({ number, version }) => `(attnum = ${number} AND xmin = '${version}')`);
  return `(
    SELECT count(*) = ${columns.length} FROM pg_attribute
    WHERE attrelid = ${table.oid} AND attnum > 0 AND (${versions.join(' OR ')})
  )`;
}
