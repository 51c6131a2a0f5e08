import { MatchtreeError } from '../../../core/runtime/errors.js';
import { type Connection, onlyRow } from '../../../core/runtime/postgres.js';
import { keyColumnsOf } from '../../mapping/dataset.js';
import { RowMapper } from '../../mapping/rows/row-mapper.js';
import { Scope } from '../../mapping/rows/scope.js';
import { findTable, type SourceTable } from '../../mapping/source-table.js';
import type { IndexRequest } from '../request.js';

/** The statement that would let the role read what the request reads, if it lacks a right. */
export async function findReadingGrant(
  connection: Connection,
  request: IndexRequest,
): Promise<string | undefined> {
  try {
    const table = await findTable(connection, request.dataset.table, 'The dataset reads');
    return await columnGrant(connection, table, request);
  } catch (error) {
    if (error instanceof MatchtreeError) {
      return schemaGrant(connection, request.dataset.table);
    }
    throw error;
  }
}

async function columnGrant(
  connection: Connection,
  table: SourceTable,
  { dataset, rowFilter }: IndexRequest,
): Promise<string | undefined> {
  // Binding the mapping selects the columns that it reads, whatever else is wrong with it.
  const scope = new Scope(table, dataset);
  new RowMapper(dataset, scope, rowFilter);
  const closed = table.columns
    .filter((column) => scope.selected.includes(column) || keyColumnsOf(dataset).includes(column.name))
    .filter(({ isReadable }) => !isReadable);
  if (closed.length === 0) {
    return undefined;
  }
  const { columns, role } = await onlyRow<{ columns: string; role: string }>(
    connection,
    `SELECT string_agg(quote_ident(name), ', ') AS columns, quote_ident(current_user) AS role
     FROM unnest($1::text[]) AS name`,
    [closed.map(({ name }) => name)],
  );
  return `GRANT SELECT (${columns}) ON ${table.name} TO ${role};`;
}

/** Without this right a table cannot even be looked up, so it is sought by the name's text. */
async function schemaGrant(connection: Connection, table: string): Promise<string | undefined> {
  const { rows } = await connection.query<{ statement: string }>(
    `SELECT format('GRANT USAGE ON SCHEMA %I TO %I;', nspname, current_user) AS statement
     FROM pg_class JOIN pg_namespace AS n ON n.oid = relnamespace
     WHERE NOT has_schema_privilege(n.oid, 'USAGE')
       AND lower(translate($1, '"', '')) IN (lower(relname), lower(nspname || '.' || relname))`,
    [table],
  );
  return rows[0]?.statement;
}
