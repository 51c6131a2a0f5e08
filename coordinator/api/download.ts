import { Readable } from 'node:stream';
import { stringify } from 'csv-stringify/sync';
import type { FastifyReply } from 'fastify';
import Type from 'typebox';
import { guardText } from '../../core/tables/spreadsheet-text.js';
import type { CsvRow } from './schemas/shapes.js';

const MEDIA_TYPES = { csv: 'text/csv', jsonl: 'application/x-ndjson' } as const;
const STREAM = { schema: Type.Unsafe<Readable>(Type.String()) };

export const CsvFile = { description: 'A table with a header row.', content: { [MEDIA_TYPES.csv]: STREAM } };

/** The `content` of a response that comes in either format. */
export const EITHER_FORMAT = { [MEDIA_TYPES.csv]: STREAM, [MEDIA_TYPES.jsonl]: STREAM };

/** The next chunk is read only when the client has taken the last. A failure midway breaks the connection. */
export function download(
  reply: FastifyReply,
  stem: string,
  format: keyof typeof MEDIA_TYPES,
  chunks: AsyncIterable<string>,
): Readable {
  reply.headers({
    'content-type': `${MEDIA_TYPES[format]}; charset=utf-8`,
    'content-disposition': `attachment; filename="${stem}.${format}"`,
  });
  return Readable.from(chunks, { objectMode: false });
}

export function csvDownload(
  reply: FastifyReply,
  stem: string,
  chunks: AsyncIterable<readonly CsvRow[]>,
): Readable {
  return download(reply, stem, 'csv', linesOf(chunks));
}

async function* linesOf(chunks: AsyncIterable<readonly CsvRow[]>): AsyncGenerator<string> {
  for await (const rows of chunks) {
    yield stringify(
      rows.map((row) => row.map((cell) => (typeof cell === 'string' ? guardText(cell) : cell))),
    );
  }
}
