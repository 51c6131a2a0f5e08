import { createHash } from 'node:crypto';
import { at } from '../../../core/collections/at.js';
import { badInput } from '../../../core/runtime/errors.js';
import type { Pool } from '../../../core/runtime/postgres.js';
import type { Extraction, ExtractionRequest } from '../../api/schemas/extractions.js';
import { withFindings } from './corrections.js';
import { type Extractor, storableText } from './mention.js';
import { presentText } from './present-text.js';
import { saveTexts, textsByDigest, withTextsLocked } from './texts.js';

/** Prose of this length takes the offline extractor a small part of its time limit. */
export const MOST_CHARACTERS = 300_000;

interface Sent {
  readonly key: string | null;
  readonly text: string;
  readonly digest: string;
}

/** Only the texts that this extractor has not yet read for this user go to it, each once. */
export async function extractAll(
  pool: Pool,
  extractor: Extractor,
  owner: string,
  request: ExtractionRequest,
): Promise<Extraction[]> {
  const sent = sentIn(request);
  const distinct = [...new Map(sent.map((row) => [row.digest, row])).values()];
  const digests = distinct.map(({ digest }) => digest);

  const known = await textsByDigest(pool, owner, digests);
  const unread = distinct.filter(({ digest }) => known.get(digest)?.extractor !== extractor.version);
  const results = unread.length === 0 ? [] : await extractor.find(unread.map(({ text }) => text));
  const found = new Map(unread.map(({ digest }, index) => [digest, at(results, index)]));

  const saved = await withTextsLocked(pool, owner, async (connection) => {
    // The user may have corrected or deleted one while the extractor worked.
    const current = await textsByDigest(connection, owner, digests);
    const texts = distinct.map(({ text, digest }) => {
      const before = current.get(digest);
      const { mentions, dismissed } =
        before?.extractor === extractor.version
          ? before
          : withFindings(found.get(digest) ?? known.get(digest)?.mentions ?? [], before);
      const dateOrder = request.dateOrder ?? before?.dateOrder ?? null;
      return { text, digest, extractor: extractor.version, dateOrder, mentions, dismissed };
    });
    await saveTexts(connection, owner, texts);
    return textsByDigest(connection, owner, digests);
  });

  return sent.map(({ key, digest }) => {
    const text = saved.get(digest);
    if (text === undefined) {
      throw new Error('A text was missing from the transaction that saved it.');
    }
    return { ...presentText(text), key, cached: !found.has(digest) };
  });
}

function sentIn({ text, rows }: ExtractionRequest): Sent[] {
  if ((text === undefined) === (rows === undefined)) {
    throw badInput('Give either a "text" or "rows", and not both.');
  }
  if (text?.trim() === '') {
    throw badInput('"text" is blank. Paste a report.');
  }
  const all = rows ?? [{ key: null, text: text ?? '' }];

  const places = new Map<string | null, number>();
  for (const [index, { key }] of all.entries()) {
    const earlier = places.get(key);
    if (earlier !== undefined) {
      throw badInput(`Rows ${earlier + 1} and ${index + 1} have the same key. Give each its own.`);
    }
    places.set(key, index);
  }
  const characters = all.reduce((sum, row) => sum + row.text.length, 0);
  if (characters > MOST_CHARACTERS) {
    throw badInput(
      `The rows have ${characters} characters in all; the limit is ${MOST_CHARACTERS}. Send fewer at a time.`,
    );
  }

  return all.map((row) => {
    const stored = storableText(row.text);
    return { key: row.key, text: stored, digest: createHash('sha256').update(stored).digest('hex') };
  });
}
