import type { Connection, Pool } from '../../../core/runtime/postgres.js';
import { readChunks } from '../../../core/runtime/postgres-bulk.js';
import { mentionsSubject, type Subject } from '../retention/subject.js';
import { spellingOf, type StoredMention } from './mention.js';

const TEXTS_AT_ONCE = 20;

/** Deletes the texts that were last sent or corrected before then, and says how many. */
export async function expireTexts(pool: Pool, before: Date): Promise<number> {
  const { rowCount } = await pool.query('DELETE FROM coordinator.texts WHERE used_at < $1', [before]);
  return rowCount ?? 0;
}

/** Inside a transaction. A text goes whole, since the rest of it may tell whom it was about. */
export async function eraseFromTexts(
  connection: Connection,
  subject: Subject,
): Promise<Record<string, number>> {
  const ids: string[] = [];
  if (subject.words.length > 0) {
    const query = 'SELECT id, text, mentions FROM coordinator.texts';
    for await (const rows of readChunks<[string, string, StoredMention[]]>(
      connection,
      query,
      TEXTS_AT_ONCE,
    )) {
      const named = rows.filter(([, text, mentions]) => mentionsSubject(subject, wordingsOf(text, mentions)));
      ids.push(...named.map(([id]) => id));
    }
  }
  const { rowCount } = await connection.query('DELETE FROM coordinator.texts WHERE id = ANY($1)', [ids]);
  return { texts: rowCount ?? 0 };
}

/** With the user's corrections, and each phone number without its spaces. */
function wordingsOf(text: string, mentions: readonly StoredMention[]): string[] {
  const phones = mentions.filter(({ kind }) => kind === 'phone');
  return [
    text,
    ...mentions.flatMap(({ spelling }) => spelling ?? []),
    ...phones.map((phone) => spellingOf(text, phone).replace(/\D/g, '')),
  ];
}
