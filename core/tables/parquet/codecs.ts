import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { snappyUncompress, type Compressors } from 'hyparquet';
import { decompressLz4, decompressLz4Raw, decompressZstd } from 'hyparquet-compressors';

type Decompress = (input: Uint8Array, size: number) => Uint8Array;

/** Decompressors that write no more than a page says that it holds, and let `admit` refuse that size first. */
export function boundedCodecs(admit: (size: number) => void): Compressors {
  const bounded =
    (decompress: Decompress): Decompress =>
    (input, size) => {
      admit(size);
      // The library takes views of wider numbers, which need a buffer that starts where the page does.
      return size === 0 ? new Uint8Array() : new Uint8Array(decompress(input, size));
    };

  return {
    SNAPPY: bounded((input, size) => {
      const output = new Uint8Array(size);
      snappyUncompress(input, output);
      return output;
    }),
    GZIP: bounded((input, size) => gunzipSync(input, { maxOutputLength: size })),
    BROTLI: bounded((input, size) => brotliDecompressSync(input, { maxOutputLength: size })),
    ZSTD: bounded((input, size) => decompressZstd(input, new Uint8Array(size))),
    LZ4: bounded(decompressLz4),
    LZ4_RAW: bounded(decompressLz4Raw),
  };
}
