import { readdir } from 'node:fs/promises';
import { extname } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { MigrationBuilder } from 'node-pg-migrate';
import { type Connection, quoteName } from './postgres.js';

/** That of this very file, so that migrations are found both compiled and as source. */
const EXTENSION = extname(import.meta.url);

/** A schema, and the folder of the migrations that make it. */
export interface Migrations {
  readonly schema: string;
  readonly folder: string;
}

export interface SchemaVersion {
  readonly pending: readonly string[];
  /** Applied by a later release than this one. */
  readonly unknown: readonly string[];
}

interface Migration {
  readonly up: (pgm: MigrationBuilder) => void;
}

export async function readSchemaVersion(
  connection: Connection,
  { schema, folder }: Migrations,
): Promise<SchemaVersion> {
  const known = (await readdir(folder))
    .filter((file) => extname(file) === EXTENSION)
    .map((file) => file.slice(0, -EXTENSION.length));
  const applied = await appliedMigrations(connection, schema);
  return {
    pending: known.filter((name) => !applied.includes(name)),
    unknown: applied.filter((name) => !known.includes(name)),
  };
}

/** All that are pending, or none of them. The caller holds a lock that keeps other replicas out. */
export async function applyMigrations(connection: Connection, { schema, folder }: Migrations): Promise<void> {
  // Loaded late: it costs memory and time, and most starts have nothing to apply.
  const { runner } = await import('node-pg-migrate');
  await runner({
    dbClient: connection,
    direction: 'up',
    dir: folder,
    ignorePattern: `.*(?<!\\${EXTENSION})`,
    migrationsSchema: schema,
    migrationsTable: 'migrations',
    singleTransaction: true,
    // The library's own lock is shared with any application in this database that uses the library too.
    noLock: true,
    log: () => undefined,
    // Its own loader would start a compiler, and keep a cache on disk.
    migrationLoaderStrategies: [
      {
        extensions: [EXTENSION],
        loader: (paths) =>
          Promise.all(paths.map(async (id) => ({ id, filePaths: [id], actions: await load(id) }))),
      },
    ],
  });
}

function load(path: string): Promise<Migration> {
  return import(pathToFileURL(path).href);
}

async function appliedMigrations(connection: Connection, schema: string): Promise<string[]> {
  const { rowCount } = await connection.query(
    `SELECT FROM pg_tables WHERE schemaname = $1 AND tablename = 'migrations'`,
    [schema],
  );
  if (rowCount === 0) {
    return [];
  }
  const { rows } = await connection.query<{ name: string }>(
    `SELECT name FROM ${quoteName(schema)}.migrations`,
  );
  return rows.map(({ name }) => name);
}
