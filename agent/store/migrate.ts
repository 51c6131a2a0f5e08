import { pathToFileURL } from 'node:url';
import type { MigrationBuilder } from 'node-pg-migrate';
import { badInput } from '../../core/runtime/errors.js';
import { type Connection, quoteText, withDatabase } from '../../core/runtime/postgres.js';
import {
  MADE_BY_AGENT,
  MIGRATION_EXTENSION,
  MIGRATIONS_FOLDER,
  readSchemaAccess,
  readSchemaVersion,
  schemaGrant,
} from './schema.js';

interface Migration {
  readonly up: (pgm: MigrationBuilder) => void;
}

/** Brings the agent's schema to this release's version. Replicas that start together take turns. */
export function migrate(databaseUrl: string): Promise<void> {
  return withDatabase(databaseUrl, async (connection) => {
    // Held until the connection closes.
    await connection.query(`SELECT pg_advisory_lock(hashtext('matchtree schema'))`);
    await ensureSchema(connection);
    const { pending, unknown } = await readSchemaVersion(connection);
    if (unknown.length > 0) {
      throw badInput(
        `The schema "matchtree" is newer than this program, which does not know ${unknown.join(', ')}. ` +
          'Upgrade Matchtree here to the release that the other replicas run.',
      );
    }
    if (pending.length > 0) {
      await applyMigrations(connection);
    }
  });
}

/** CREATE SCHEMA IF NOT EXISTS would need the right to create one, even where it exists. */
async function ensureSchema(connection: Connection): Promise<void> {
  const access = await readSchemaAccess(connection);
  if (!access.isAllowed) {
    throw badInput(
      `Role ${access.role} has no schema "matchtree" to work in, in database ${access.database}. ` +
        `Have an administrator run: ${schemaGrant(access)}`,
    );
  }
  if (!access.exists) {
    await connection.query(
      `CREATE SCHEMA matchtree; COMMENT ON SCHEMA matchtree IS ${quoteText(MADE_BY_AGENT)}`,
    );
  }
}

async function applyMigrations(connection: Connection): Promise<void> {
  // Loaded late: it costs memory and time, and most starts have nothing to apply.
  const { runner } = await import('node-pg-migrate');
  await runner({
    dbClient: connection,
    direction: 'up',
    dir: MIGRATIONS_FOLDER,
    ignorePattern: `.*(?<!\\${MIGRATION_EXTENSION})`,
    migrationsSchema: 'matchtree',
    migrationsTable: 'migrations',
    singleTransaction: true,
    // The library's own lock is shared with any application in this database that uses the library too.
    noLock: true,
    log: () => undefined,
    // Its own loader would start a compiler, and keep a cache on disk.
    migrationLoaderStrategies: [
      {
        extensions: [MIGRATION_EXTENSION],
        loader: (paths) =>
          Promise.all(paths.map(async (id) => ({ id, filePaths: [id], actions: await load(id) }))),
      },
    ],
  });
}

function load(path: string): Promise<Migration> {
  return import(pathToFileURL(path).href);
}
