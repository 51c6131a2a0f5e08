import { pipeline } from 'node:stream';
import { createGunzip, createInflateRaw } from 'node:zlib';
import { formatCount } from '../../format/numbers.js';
import { badInput, MatchtreeError, messageOf } from '../../runtime/errors.js';
import { assertExpansion } from '../limits.js';
import type { ByteSource } from './byte-source.js';

const CHUNK_BYTES = 64 * 1024;

/** Decompresses a file or a part of one. Sizes that the file states are not trusted: the bytes are counted. */
export async function* inflate(
  source: ByteSource,
  wrapping: 'gzip' | 'raw',
  start?: number,
  end?: number,
): AsyncGenerator<Buffer> {
  const inflater = (wrapping === 'gzip' ? createGunzip : createInflateRaw)({ chunkSize: CHUNK_BYTES });
  // A failure at either end also destroys the inflater, and so reaches the loop.
  const chunks: AsyncIterable<Buffer> = pipeline(source.chunks(start, end), inflater, () => undefined);

  let expandedBytes = 0;
  try {
    for await (const chunk of chunks) {
      expandedBytes += chunk.length;
      assertExpansion(source.path, Math.min(inflater.bytesWritten, source.storedSize), expandedBytes);
      yield chunk;
    }
  } catch (error) {
    if (error instanceof MatchtreeError) {
      throw error;
    }
    throw badInput(
      `${source.path}: the compressed data is damaged or cut short, ${formatCount(expandedBytes)} bytes into ` +
        `its contents (${messageOf(error)}). Copy or export the file again.`,
      error,
    );
  }
}
