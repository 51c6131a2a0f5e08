import iconv from 'iconv-lite';
import type { ByteSource } from './byte-source.js';
import { inWholeLines } from './lines.js';

/** What a decoder puts in place of bytes that mean nothing in its encoding. */
export const REPLACEMENT_CHARACTER = '\ufffd';

/** The file's text without any byte-order mark, in blocks of whole lines. */
export function readText(source: ByteSource, encoding: string): AsyncIterable<string> {
  return inWholeLines(decode(source.chunks(), encoding));
}

export function decodeBytes(bytes: Buffer, encoding: string): string {
  const decoder = decoderFor(encoding);
  return decoder.write(bytes) + (decoder.end() ?? '');
}

/** The same text as `readText` gives, in pieces that may end anywhere. */
export async function* decode(chunks: AsyncIterable<Buffer>, encoding: string): AsyncGenerator<string> {
  const decoder = decoderFor(encoding);
  for await (const chunk of chunks) {
    yield decoder.write(chunk);
  }
  yield decoder.end() ?? '';
}

function decoderFor(encoding: string): ReturnType<typeof iconv.getDecoder> {
  if (!iconv.encodingExists(encoding)) {
    throw new RangeError('An encoding must be checked before it is used.');
  }
  return iconv.getDecoder(encoding);
}
