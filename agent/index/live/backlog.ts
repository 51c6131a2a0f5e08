import { type Connection, onlyRow } from '../../../core/runtime/postgres.js';
import type { IndexLayout } from '../tables/layout.js';

/** Enough to find the rows by, and few enough for a line of the log. */
const EXAMPLES = 3;
const KEY_CHARACTERS_SHOWN = 80;

export interface Backlog {
  readonly changes: number;
  /** The age of the oldest. */
  readonly seconds: number;
}

/** What the triggers have logged and the index still lacks. */
export function readBacklog(connection: Connection, { changes }: IndexLayout): Promise<Backlog> {
  return onlyRow<Backlog>(
    connection,
    `SELECT count(*)::float8 AS changes,
            coalesce(extract(epoch FROM clock_timestamp() - min(logged_at)), 0)::float8 AS seconds
     FROM ${changes}`,
  );
}

export async function describeUnmappable(
  connection: Connection,
  { faults }: IndexLayout,
  count: number,
): Promise<string> {
  const { rows } = await connection.query<{ key: string; problem: string }>(
    `SELECT left(source_key, ${KEY_CHARACTERS_SHOWN}) AS key, problem FROM ${faults} LIMIT ${EXAMPLES}`,
  );
  const examples = rows.map(({ key, problem }) => `key ${JSON.stringify(key)}: ${problem}`).join('; ');
  const subject = count === 1 ? '1 row cannot be mapped, and is' : `${count} rows cannot be mapped, and are`;
  return `${subject} left out (${examples}). The table ${faults} lists them.`;
}
