import { badInput } from '../../core/runtime/errors.js';
import { applyMigrations, readSchemaVersion } from '../../core/runtime/migrations.js';
import { type Connection, quoteText, withDatabase } from '../../core/runtime/postgres.js';
import { MADE_BY_AGENT, MIGRATIONS, readSchemaAccess, schemaGrant } from './schema.js';
import { refuseNewer } from './version.js';

/** Brings the agent's schema to this release's version. Replicas that start together take turns. */
export function migrate(databaseUrl: string): Promise<void> {
  return withDatabase(databaseUrl, async (connection) => {
    // Held until the connection closes.
    await connection.query(`SELECT pg_advisory_lock(hashtext('matchtree schema'))`);
    await ensureSchema(connection);
    await refuseNewer(connection);
    const { pending } = await readSchemaVersion(connection, MIGRATIONS);
    if (pending.length > 0) {
      await applyMigrations(connection, MIGRATIONS);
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
