import type { Connection } from '../../../core/runtime/postgres.js';
import { copyField } from '../../../core/runtime/postgres-bulk.js';
import type { RowFault } from '../../mapping/source-row.js';
import type { IndexLayout } from './layout.js';

/** Enough to find the rows by, and few enough for a line of the log. */
const EXAMPLES = 3;
const KEY_CHARACTERS_SHOWN = 80;

/** Rows of the faults table, as COPY text. */
export function faultLines(faults: readonly RowFault[]): string {
  return faults.map(({ key, problem }) => `${copyField(key)}\t${copyField(problem)}\n`).join('');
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
