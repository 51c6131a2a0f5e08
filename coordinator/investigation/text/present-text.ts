import type { Extraction } from '../../api/schemas/extractions.js';
import { draftOf, usualEntity } from './draft.js';
import { spellingOf, type StoredText } from './mention.js';

export function presentText(stored: StoredText): Extraction {
  const { id, createdAt, text, extractor } = stored;
  const mentions = stored.mentions.map((mention) => ({
    id: mention.id,
    kind: mention.kind,
    start: mention.start,
    end: mention.end,
    text: spellingOf(text, mention),
    score: mention.score,
    corrected: mention.corrected,
    values: draftOf(usualEntity([mention]), stored, [mention]).values,
  }));
  return { id, key: null, createdAt: createdAt.toISOString(), text, extractor, cached: true, mentions };
}
