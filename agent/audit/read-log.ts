import { badInput, systemCodeOf } from '../../core/runtime/errors.js';
import { withDatabase } from '../../core/runtime/postgres.js';
import { readChunks } from '../../core/runtime/postgres-bulk.js';
import { refuseNewer } from '../store/version.js';
import type { ChainLink } from './entry.js';

const ENTRIES_PER_CHUNK = 1000;

const EXPORT_HEAD = { format: 'matchtree-audit', version: 1 };

/** Postgres's codes for a table and for a schema that does not exist. */
const NOT_INSTALLED = ['42P01', '3F000'];

export interface StoredEnd extends Omit<ChainLink, 'text'> {
  readonly seal: string;
}

/** Visits every entry in order, from one snapshot, and gives what that snapshot says the last one is. */
export function readLog(
  databaseUrl: string,
  visit: (link: ChainLink) => Promise<void> | void,
): Promise<StoredEnd | undefined> {
  return withDatabase(databaseUrl, async (connection) => {
    await connection.query('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY');
    // A later release's log may be hashed otherwise, and would pass for one that was tampered with.
    await refuseNewer(connection);
    const { rows } = await connection
      .query<StoredEnd>('SELECT number::float8, hash, seal FROM matchtree.audit_end')
      .catch((error: unknown) => {
        throw NOT_INSTALLED.includes(systemCodeOf(error) ?? '')
          ? badInput('This database has no audit log: no agent has run on it, or it was uninstalled.', error)
          : error;
      });
    const query = 'SELECT a.number::float8, entry, hash FROM matchtree.audit AS a ORDER BY a.number';
    for await (const chunk of readChunks<[number, string, string]>(connection, query, ENTRIES_PER_CHUNK)) {
      for (const [number, text, hash] of chunk) {
        await visit({ number, text, hash });
      }
    }
    await connection.query('COMMIT');
    return rows[0];
  });
}

/** JSON Lines: the format, each entry with its number and hash, and the sealed end. That is all that a check needs. */
export async function exportAudit(
  databaseUrl: string,
  write: (text: string) => Promise<void>,
): Promise<number> {
  let entries = 0;
  await write(`${JSON.stringify(EXPORT_HEAD)}\n`);
  const end = await readLog(databaseUrl, ({ number, text, hash }) => {
    entries++;
    return write(`{"number":${number},"hash":${JSON.stringify(hash)},"entry":${text}}\n`);
  });
  await write(`${JSON.stringify({ end })}\n`);
  return entries;
}
