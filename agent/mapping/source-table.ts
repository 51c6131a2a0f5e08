import { badInput, systemCodeOf } from '../../core/runtime/errors.js';
import type { Connection } from '../../core/runtime/postgres.js';
import { suggestion } from '../../core/runtime/suggestion.js';

/** `inherited` is any plain table with a parent or a child, so a single partition too. */
export type TableKind =
  'table' | 'partitioned' | 'inherited' | 'view' | 'materialized view' | 'foreign table';

/** A table or view, as the database describes it. */
export interface SourceTable {
  readonly oid: number;
  /** Qualified and quoted, ready for SQL. */
  readonly name: string;
  /** Neither qualified nor quoted. */
  readonly bareName: string;
  readonly kind: TableKind;
  /** False for a view or the like, which can take no row trigger and prove no key. */
  readonly hasConstraints: boolean;
  readonly isOwned: boolean;
  readonly allowsTriggers: boolean;
  readonly columns: readonly SourceColumn[];
  /** The sets of columns that are sure to identify a row, the primary key first. */
  readonly keys: readonly (readonly string[])[];
}

export interface SourceColumn {
  readonly number: number;
  /** Changes with any ALTER of the column. */
  readonly version: string;
  readonly name: string;
  readonly type: string;
  readonly isArray: boolean;
  /** What it holds, or what its elements do. */
  readonly holds: 'text' | 'number' | 'boolean' | 'time' | 'json' | 'other';
  readonly isNullable: boolean;
  readonly isReadable: boolean;
}

const FIND_TABLE = `
  SELECT c.oid, format('%I.%I', n.nspname, c.relname) AS name, c.relname AS "bareName",
         CASE WHEN c.relkind = 'p' THEN 'partitioned'
              WHEN c.relkind = 'v' THEN 'view'
              WHEN c.relkind = 'm' THEN 'materialized view'
              WHEN c.relkind = 'f' THEN 'foreign table'
              WHEN EXISTS (SELECT FROM pg_inherits WHERE c.oid IN (inhparent, inhrelid)) THEN 'inherited'
              ELSE 'table' END AS kind,
         c.relkind IN ('r', 'p') AS "hasConstraints",
         pg_has_role(c.relowner, 'USAGE') AS "isOwned",
         has_table_privilege(c.oid, 'TRIGGER') AS "allowsTriggers"
  FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE c.oid = to_regclass($1) AND c.relkind IN ('r', 'p', 'v', 'm', 'f')`;

// A domain has the category and the output function of its base type.
const LIST_COLUMNS = `
  SELECT a.attnum AS number, a.xmin::text AS version, a.attname AS name,
         format_type(a.atttypid, a.atttypmod) AS type,
         t.typcategory = 'A' AS "isArray",
         CASE WHEN e.typoutput IN ('json_out'::regproc, 'jsonb_out'::regproc) THEN 'json'
              WHEN e.typcategory IN ('S', 'E') THEN 'text'
              WHEN e.typcategory = 'N' THEN 'number'
              WHEN e.typcategory = 'B' THEN 'boolean'
              WHEN e.typcategory = 'D' THEN 'time'
              ELSE 'other' END AS holds,
         NOT a.attnotnull AS "isNullable",
         has_column_privilege(a.attrelid, a.attnum, 'SELECT') AS "isReadable"
  FROM pg_attribute a
  JOIN pg_type t ON t.oid = a.atttypid
  JOIN pg_type e ON e.oid = CASE WHEN t.typcategory = 'A' AND t.typelem <> 0 THEN t.typelem ELSE t.oid END
  WHERE a.attrelid = $1 AND a.attnum > 0 AND NOT a.attisdropped
  ORDER BY a.attnum`;

const LIST_KEYS = `
  SELECT array_agg(a.attname::text ORDER BY k.position) AS names
  FROM pg_index i
  CROSS JOIN unnest(i.indkey::int2[]) WITH ORDINALITY AS k (attnum, position)
  JOIN pg_attribute a ON a.attrelid = i.indrelid AND a.attnum = k.attnum
  WHERE i.indrelid = $1 AND i.indisunique AND i.indisvalid AND i.indpred IS NULL AND i.indexprs IS NULL
    AND k.position <= i.indnkeyatts
  GROUP BY i.indexrelid, i.indisprimary
  HAVING bool_and(a.attnotnull)
  ORDER BY i.indisprimary DESC, count(*), i.indexrelid`;

const NAMING = `Write it as SQL would, with double quotes around capitals and spaces: crm."Our Customers".`;
const BAD_NAME_CODES = ['42602', '42601', '0A000'];
const NO_PRIVILEGE = '42501';

/** An error begins with `reader`, such as `Dataset "people" reads`. */
export async function findTable(connection: Connection, name: string, reader: string): Promise<SourceTable> {
  const found = await connection
    .query<Omit<SourceTable, 'columns' | 'keys'>>(FIND_TABLE, [name])
    .catch((error: unknown) => {
      const code = systemCodeOf(error) ?? '';
      if (code === NO_PRIVILEGE) {
        throw badInput(
          `${reader} table ${name}, in a schema closed to this role. Grant it USAGE there.`,
          error,
        );
      }
      throw BAD_NAME_CODES.includes(code)
        ? badInput(`${reader} ${name}, which is not a table's name. ${NAMING}`, error)
        : error;
    });
  const [table] = found.rows;
  if (table === undefined) {
    throw badInput(
      `${reader} table ${name}, which the database lacks. ` +
        `Check its spelling, and give its schema if that is not on the search path. ${NAMING}`,
    );
  }
  const { rows: columns } = await connection.query<SourceColumn>(LIST_COLUMNS, [table.oid]);
  const { rows: keys } = await connection.query<{ names: string[] }>(LIST_KEYS, [table.oid]);
  return { ...table, columns, keys: keys.map(({ names }) => names) };
}

/** The cause and the remedy, if these columns cannot be the key. That of a view is taken on trust. */
export function problemWithKey(table: SourceTable, key: readonly string[]): string | undefined {
  const names = table.columns.map(({ name }) => name);
  const lacking = key.filter((name) => !names.includes(name));
  if (lacking.length > 0) {
    return lacking
      .map((name) => `the key reads column "${name}", which ${table.name} lacks. ${suggestion(name, names)}`)
      .join(' Also, ');
  }
  const columns = table.columns.filter(({ name }) => key.includes(name));
  const closed = columns.find(({ isReadable }) => !isReadable);
  if (closed !== undefined) {
    return `the key reads column "${closed.name}", which this role may not. Grant it SELECT on that.`;
  }
  const isUnique = table.keys.some((unique) => unique.every((name) => key.includes(name)));
  if (!table.hasConstraints || (isUnique && !columns.some(({ isNullable }) => isNullable))) {
    return undefined;
  }
  const [primary] = table.keys;
  const remedy =
    primary === undefined
      ? 'Give the table a primary key, or publish a view of it, whose key is taken on trust.'
      : `Use ${listed(primary)}.`;
  return `the key column${key.length > 1 ? 's' : ''} ${listed(key)} may repeat or be null. ${remedy}`;
}

function listed(names: readonly string[]): string {
  return names.map((name) => `"${name}"`).join(', ');
}
