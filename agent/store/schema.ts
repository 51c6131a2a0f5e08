import { fileURLToPath } from 'node:url';
import type { Migrations } from '../../core/runtime/migrations.js';
import { type Connection, onlyRow, quoteName } from '../../core/runtime/postgres.js';

export const MIGRATIONS: Migrations = {
  schema: 'matchtree',
  folder: fileURLToPath(new URL('migrations', import.meta.url)),
};

/** Marks a schema that the agent made. One that an administrator made outlasts `uninstall`. */
export const MADE_BY_AGENT = 'Made by the Matchtree agent. "matchtree agent uninstall" removes it.';

export interface SchemaAccess {
  /** Quoted, like `database`. */
  readonly role: string;
  readonly database: string;
  readonly exists: boolean;
  /** The role may create the schema, or may use it and create in it. */
  readonly isAllowed: boolean;
}

export async function readSchemaAccess(connection: Connection): Promise<SchemaAccess> {
  const access = await onlyRow<SchemaAccess>(
    connection,
    `SELECT current_user AS role, current_database() AS database, schema IS NOT NULL AS exists,
            coalesce(has_schema_privilege(schema, 'USAGE') AND has_schema_privilege(schema, 'CREATE'),
                     has_database_privilege(current_database(), 'CREATE')) AS "isAllowed"
     FROM to_regnamespace('matchtree') AS schema`,
  );
  return { ...access, role: quoteName(access.role), database: quoteName(access.database) };
}

/** The statement that gives the role its schema. */
export function schemaGrant({ exists, role }: SchemaAccess): string {
  return exists
    ? `GRANT USAGE, CREATE ON SCHEMA matchtree TO ${role};`
    : `CREATE SCHEMA matchtree AUTHORIZATION ${role};`;
}

/** It answers even a role that may not use the schema. */
export async function hasTable(connection: Connection, name: string): Promise<boolean> {
  const { rowCount } = await connection.query(
    `SELECT FROM pg_catalog.pg_tables WHERE schemaname = 'matchtree' AND tablename = $1`,
    [name],
  );
  return rowCount === 1;
}

export function hasAuditLog(connection: Connection): Promise<boolean> {
  return hasTable(connection, 'audit');
}
