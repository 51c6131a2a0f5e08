import { createHash } from 'node:crypto';
import type { Database } from '../../core/runtime/postgres.js';

/** A statement that changes rows. Its parameters are numbered from $1, and it has no other "$". */
export interface Write {
  readonly text: string;
  readonly values: readonly unknown[];
}

const statements = new Map<string, { name: string; text: string }>();

/** Makes all the writes or none, as one statement: a transaction would take a round trip for each, and two more. */
export async function writeTogether(database: Database, writes: readonly Write[]): Promise<void> {
  const key = writes.map(({ text }) => text).join(';');
  const statement = statements.get(key) ?? combine(writes);
  statements.set(key, statement);
  await database.query({ ...statement, values: writes.flatMap(({ values }) => values) });
}

function combine(writes: readonly Write[]): { name: string; text: string } {
  let before = 0;
  const parts = writes.map(({ text, values }, index) => {
    const renumbered = text.replace(/\$(\d+)/g, (_, number: string) => `$${before + Number(number)}`);
    before += values.length;
    return `write_${index} AS (${renumbered})`;
  });
  const text = `WITH ${parts.join(', ')} SELECT`;
  return { name: createHash('sha256').update(text).digest('hex').slice(0, 32), text };
}

/** For a text column. A site's words may hold a NUL, which Postgres cannot store. */
export function storable(text: string): string {
  return text.replaceAll('\0', '\uFFFD');
}
