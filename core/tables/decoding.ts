import iconv from 'iconv-lite';
import type { ByteSource } from './byte-source.js';
import { inWholeLines } from './lines.js';

/** What a decoder puts in place of bytes that mean nothing in its encoding. */
export const REPLACEMENT_CHARACTER = '\ufffd';

/** The file's text without any byte-order mark, in blocks of whole lines. */
export function readText(source: ByteSource, encoding: string): AsyncIterable<string> {
  return inWholeLines(decode(source, encoding));
}

async function* decode(source: ByteSource, encoding: string): AsyncGenerator<string> {
  if (!iconv.encodingExists(encoding)) {
    throw new RangeError('An encoding must be checked before it is used.');
  }

  const decoder = iconv.getDecoder(encoding);
  for await (const chunk of source.chunks()) {
    yield decoder.write(chunk);
  }
  yield decoder.end() ?? '';
}
