import { createHash } from 'node:crypto';
import Type, { type Static } from 'typebox';
import Value from 'typebox/value';
import { at } from '../../../core/collections/at.js';
import { MatchtreeError } from '../../../core/runtime/errors.js';
import { MentionKind } from '../../api/schemas/extractions.js';
import { postJson } from '../../service/post-json.js';
import type { ExtractorSettings } from '../../service/settings.js';
import { type Extractor, type FoundMention, withoutOverlaps } from './mention.js';

export const MOST_REPLY_BYTES = 8_000_000;

const Position = Type.Integer({ minimum: 0 });
const ServiceMention = Type.Object({
  kind: MentionKind,
  start: Position,
  end: Position,
  text: Type.String({ minLength: 1 }),
  score: Type.Number({ minimum: 0, maximum: 1 }),
});
const ServiceReply = Type.Object({
  results: Type.Array(Type.Object({ mentions: Type.Array(ServiceMention) })),
});

/** The organisation's own extraction service. */
export function serviceExtractor({ url, token, version, timeoutMs }: ExtractorSettings): Extractor {
  // Users see the version, and the address is not theirs to know.
  const address = createHash('sha256').update(url).digest('hex').slice(0, 8);
  return {
    version: `service ${version} (${address})`,
    async find(texts) {
      const reply = await postJson({
        url,
        json: JSON.stringify({ texts }),
        headers: token === undefined ? {} : { authorization: `Bearer ${token}` },
        timeoutMs,
        mostReplyBytes: MOST_REPLY_BYTES,
      });
      if (reply.kind === 'failed') {
        throw fault(reply.problem);
      }
      if (!Value.Check(ServiceReply, reply.body)) {
        const place = Value.Errors(ServiceReply, reply.body)[0]?.instancePath ?? '';
        throw fault(`answered with JSON that is wrong at "${place || '/'}"`);
      }
      const { results } = reply.body;
      if (results.length !== texts.length) {
        throw fault(`gave ${results.length} results for ${texts.length} texts`);
      }
      return results.map(({ mentions }, index) => located(at(texts, index), mentions, index));
    },
  };
}

/** The service counts code points, as Python does. Its `text` proves that we count alike. */
function located(
  text: string,
  mentions: readonly Static<typeof ServiceMention>[],
  result: number,
): FoundMention[] {
  const offsets = [...Array.from(text.matchAll(/./gsu), ({ index }) => index), text.length];
  const found = mentions.map((mention, index) => {
    const start = offsets[mention.start];
    const end = offsets[mention.end];
    if (start === undefined || end === undefined || text.slice(start, end) !== mention.text) {
      throw fault(
        `gave positions at "/results/${result}/mentions/${index}" that, in code points, are not those of its text`,
      );
    }
    return { kind: mention.kind, start, end, score: mention.score };
  });
  return withoutOverlaps(found, text.length);
}

function fault(problem: string): MatchtreeError {
  return new MatchtreeError(
    'unavailable',
    `The extraction service ${problem}. Nothing was kept. Try again, and tell an administrator if it goes on.`,
  );
}
