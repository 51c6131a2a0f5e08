import { Readable } from 'node:stream';
import { stringify } from 'csv-stringify/sync';
import type { FastifyReply } from 'fastify';
import Type from 'typebox';
import { guardText } from '../../core/tables/spreadsheet-text.js';
import type { CsvRow } from './schemas/shapes.js';

export const CsvFile = {
  description: 'A table with a header row.',
  content: { 'text/csv': { schema: Type.Unsafe<Readable>(Type.String()) } },
};

/** The next chunk is read only when the client has taken the last. A failure midway breaks the connection. */
export function csvDownload(
  reply: FastifyReply,
  fileName: string,
  chunks: AsyncIterable<readonly CsvRow[]>,
): Readable {
  reply.headers({
    'content-type': 'text/csv; charset=utf-8',
    'content-disposition': `attachment; filename="${fileName}"`,
  });
  return Readable.from(linesOf(chunks), { objectMode: false });
}

async function* linesOf(chunks: AsyncIterable<readonly CsvRow[]>): AsyncGenerator<string> {
  for await (const rows of chunks) {
    yield stringify(
      rows.map((row) => row.map((cell) => (typeof cell === 'string' ? guardText(cell) : cell))),
    );
  }
}
