import { fileURLToPath } from 'node:url';
import type { Cleanup } from '../../core/runtime/cleanup.js';
import { startEmbeddedPostgres } from '../../core/runtime/embedded-postgres/start.js';
import { badInput, MatchtreeError } from '../../core/runtime/errors.js';
import { hidePasswords } from '../../core/runtime/files/secret.js';
import { applyMigrations, type Migrations, readSchemaVersion } from '../../core/runtime/migrations.js';
import {
  type Connection,
  createPool,
  describeFault,
  type Pool,
  withDatabase,
} from '../../core/runtime/postgres.js';
import { QUEUE_SCHEMA, QUEUE_VERSION } from './queue.js';
import type { ServiceSettings } from '../service/settings.js';

const MIGRATIONS: Migrations = {
  schema: 'coordinator',
  folder: fileURLToPath(new URL('migrations', import.meta.url)),
};

/** None is held while a site is awaited, so a few serve many users. */
const CONNECTIONS = 10;
const WAIT_MS = 30_000;

/** Starts the embedded server if there is no URL, and brings the schema to this release's version. */
export async function openDatabase(
  database: ServiceSettings['database'],
  cleanup: Cleanup,
): Promise<{ pool: Pool; url: string }> {
  const url = 'url' in database ? database.url : await startEmbedded(database.directory, cleanup);
  if (!/^postgres(ql)?:\/\//.test(url)) {
    throw badInput("The coordinator's database is not a URL. Write postgres://USER@HOST:PORT/DATABASE.");
  }
  await migrate(url).catch((error: unknown) => {
    throw error instanceof MatchtreeError
      ? error
      : new MatchtreeError(
          'unavailable',
          `The coordinator's database cannot be used: ${hidePasswords(describeFault(error))}. ` +
            'Check its URL, and that the role may create schemas in it.',
          { cause: error },
        );
  });
  const pool = createPool(url, { connections: CONNECTIONS, waitMs: WAIT_MS });
  cleanup.add(() => pool.end());
  return { pool, url };
}

async function startEmbedded(dataDirectory: string, cleanup: Cleanup): Promise<string> {
  const postgres = await startEmbeddedPostgres({ dataDirectory });
  cleanup.add(() => postgres.stop());
  return postgres.url;
}

/** Coordinators that start together take turns. */
function migrate(url: string): Promise<void> {
  return withDatabase(url, async (connection) => {
    // Held until the connection closes.
    await connection.query(`SELECT pg_advisory_lock(hashtext('matchtree coordinator schema'))`);
    const { pending, unknown } = await readSchemaVersion(connection, MIGRATIONS);
    const newer = [...unknown, ...(await unknownQueueMigrations(connection))];
    if (newer.length > 0) {
      throw badInput(
        `The coordinator's database is newer than this program, which does not know ${newer.join(', ')}. Upgrade Matchtree.`,
      );
    }
    if (pending.length > 0) {
      await connection.query('CREATE SCHEMA IF NOT EXISTS coordinator');
      await applyMigrations(connection, MIGRATIONS);
    }
  });
}

async function unknownQueueMigrations(connection: Connection): Promise<string[]> {
  const table = `${QUEUE_SCHEMA}.migrations`;
  const present = await connection.query('SELECT WHERE to_regclass($1) IS NOT NULL', [table]);
  if (present.rowCount === 0) {
    return [];
  }
  const { rows } = await connection.query<{ id: number }>(`SELECT id FROM ${table} WHERE id > $1`, [
    QUEUE_VERSION,
  ]);
  return rows.map(({ id }) => `migration ${id} of the job queue`);
}
