import { readdir } from 'node:fs/promises';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Connection, onlyRow, quoteName } from '../../core/runtime/postgres.js';

export const MIGRATIONS_FOLDER = fileURLToPath(new URL('migrations', import.meta.url));

/** That of this very file, so that the migrations are found both compiled and as source. */
export const MIGRATION_EXTENSION = extname(import.meta.url);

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

export interface SchemaVersion {
  readonly pending: readonly string[];
  /** Applied by a later release than this one. */
  readonly unknown: readonly string[];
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

export async function readSchemaVersion(connection: Connection): Promise<SchemaVersion> {
  const known = (await readdir(MIGRATIONS_FOLDER))
    .filter((file) => extname(file) === MIGRATION_EXTENSION)
    .map((file) => file.slice(0, -MIGRATION_EXTENSION.length));
  const applied = await appliedMigrations(connection);
  return {
    pending: known.filter((name) => !applied.includes(name)),
    unknown: applied.filter((name) => !known.includes(name)),
  };
}

export async function hasTable(connection: Connection, name: string): Promise<boolean> {
  const { rowCount } = await connection.query(
    `SELECT FROM pg_tables WHERE schemaname = 'matchtree' AND tablename = $1`,
    [name],
  );
  return rowCount === 1;
}

async function appliedMigrations(connection: Connection): Promise<string[]> {
  if (!(await hasTable(connection, 'migrations'))) {
    return [];
  }
  const { rows } = await connection.query<{ name: string }>('SELECT name FROM matchtree.migrations');
  return rows.map(({ name }) => name);
}
