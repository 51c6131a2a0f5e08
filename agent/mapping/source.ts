import { badInput } from '../../core/runtime/errors.js';
import { type Connection, quoteName } from '../../core/runtime/postgres.js';
import { suggestion } from '../../core/runtime/suggestion.js';
import type { DatasetDefinition } from './dataset.js';

/** The organisation's table, checked against the mapping. */
export interface Source {
  readonly oid: number;
  /** Qualified and quoted, ready for SQL. */
  readonly table: string;
  readonly key: string;
  readonly keyType: string;
  /** Only a table's owner may make its triggers fire for replicated writes too. */
  readonly isOwned: boolean;
  /** An SQL condition: no column that the mapping reads has been altered since it was inspected. */
  readonly columnsUnaltered: string;
  /** Selects a `SourceRow` from every row. */
  readonly selectAll: string;
}

/** The id, then a cell for each column of each attribute, in the mapping's order. */
export type SourceRow = [id: string, ...cells: (string | (string | null)[] | null)[]];

/** The texts in the cells from `start` up to `end`. An array may have any number of dimensions. */
export function textsOf(row: SourceRow, start: number, end: number): string[] {
  const first = row[start];
  if (end === start + 1 && !Array.isArray(first)) {
    return typeof first === 'string' ? [first] : [];
  }
  return row
    .slice(start, end)
    .flat(MAX_DIMENSIONS)
    .filter((text) => text !== null);
}

/** Postgres's own limit. */
const MAX_DIMENSIONS = 6;

interface SourceTable {
  oid: number;
  name: string;
  isOwned: boolean;
  hasParts: boolean;
}

interface SourceColumn {
  number: number;
  /** Changes with any ALTER of the column. */
  version: string;
  name: string;
  type: string;
  isArray: boolean;
  identifiesRows: boolean;
}

const FIND_TABLE = `
  SELECT c.oid, format('%I.%I', n.nspname, c.relname) AS name,
         pg_has_role(c.relowner, 'USAGE') AS "isOwned",
         c.relkind = 'p' OR EXISTS (SELECT FROM pg_inherits WHERE c.oid IN (inhparent, inhrelid)) AS "hasParts"
  FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE c.oid = to_regclass($1) AND c.relkind IN ('r', 'p')`;

const LIST_COLUMNS = `
  SELECT a.attnum AS number, a.xmin::text AS version, a.attname AS name,
         format_type(a.atttypid, a.atttypmod) AS type,
         t.typcategory = 'A' AS "isArray",
         a.attnotnull AND EXISTS (
           SELECT FROM pg_index i
           WHERE i.indrelid = a.attrelid AND i.indisunique AND i.indisvalid
             AND i.indnkeyatts = 1 AND i.indkey[0] = a.attnum AND i.indpred IS NULL
         ) AS "identifiesRows"
  FROM pg_attribute a JOIN pg_type t ON t.oid = a.atttypid
  WHERE a.attrelid = $1 AND a.attnum > 0 AND NOT a.attisdropped
  ORDER BY a.attnum`;

/** Finds the table and its columns, and reports every mismatch with the mapping at once. */
export async function inspectSource(connection: Connection, dataset: DatasetDefinition): Promise<Source> {
  const [table] = (await connection.query<SourceTable>(FIND_TABLE, [dataset.table])).rows;
  if (table === undefined) {
    throw badInput(
      `Dataset "${dataset.name}" reads table ${dataset.table}, which the database lacks. ` +
        'Check its spelling, and give its schema if that is not on the search path.',
    );
  }
  if (table.hasParts) {
    // TRUNCATE, ATTACH and DETACH of a part fire no trigger on the whole, so its index could go stale unseen.
    throw badInput(
      `Dataset "${dataset.name}" reads table ${table.name}, which uses partitions or inheritance. ` +
        'The agent cannot see every change to such a table. Publish a plain one.',
    );
  }
  const { rows: columns } = await connection.query<SourceColumn>(LIST_COLUMNS, [table.oid]);

  const problems: string[] = [];
  const find = (name: string, reader: string): SourceColumn[] => {
    const found = columns.filter((column) => column.name === name);
    if (found.length === 0) {
      const names = columns.map((column) => column.name);
      problems.push(
        `${reader} reads column "${name}", which ${table.name} lacks. ${suggestion(name, names)}`,
      );
    }
    return found;
  };
  const [key] = find(dataset.key, 'The key');
  if (key?.identifiesRows === false) {
    problems.push(`The key column "${key.name}" may repeat or be null. Use the table's primary key.`);
  }
  const cells = dataset.attributes.flatMap(({ name, columns: names }) =>
    names.flatMap((column) => find(column, `Attribute "${name}"`)),
  );
  if (key === undefined || problems.length > 0) {
    throw badInput(`Dataset "${dataset.name}" does not fit its table:\n  ${problems.join('\n  ')}`);
  }

  const list = [key, ...cells].map(({ name, isArray }) => `${quoteName(name)}::text${isArray ? '[]' : ''}`);
  return {
    oid: table.oid,
    table: table.name,
    key: quoteName(key.name),
    keyType: key.type,
    isOwned: table.isOwned,
    columnsUnaltered: unaltered(table, [...new Set([key, ...cells])]),
    selectAll: `SELECT ${list.join(', ')} FROM ${table.name}`,
  };
}

/** ALTER COLUMN ... TYPE can rewrite every value, and fires no trigger. */
function unaltered(table: SourceTable, columns: readonly SourceColumn[]): string {
  const versions = columns.map(({ number, version }) => `(attnum = ${number} AND xmin = '${version}')`);
  return `(
    SELECT count(*) = ${columns.length} FROM pg_attribute
    WHERE attrelid = ${table.oid} AND attnum > 0 AND (${versions.join(' OR ')})
  )`;
}
