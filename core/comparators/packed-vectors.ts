/** Word vectors as a model file holds them: a byte for each component, since only directions are compared. */
import type { WordVectors } from './kinds.js';

/** Published vectors have a few hundred. The limit bounds the work for a pair of words. */
export const MOST_DIMENSIONS = 1024;

const LARGEST_COMPONENT = 127;
const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;

/** Scales a vector so that its largest component just fits a byte. Undefined if it has no direction. */
export function quantised(vector: readonly number[]): Int8Array | undefined {
  const largest = Math.max(...vector.map(Math.abs));
  return largest === 0
    ? undefined
    : Int8Array.from(vector, (component) => Math.round((component / largest) * LARGEST_COMPONENT));
}

export function packVectors(vectors: ReadonlyMap<string, Int8Array>, dimensions: number): WordVectors {
  const entries = [...vectors].sort(([left], [right]) => (left < right ? -1 : 1));
  const bytes = new Int8Array(entries.length * dimensions);
  entries.forEach(([, vector], index) => bytes.set(vector, index * dimensions));
  return {
    dimensions,
    words: entries.map(([word]) => word).join(' '),
    components: Buffer.from(bytes.buffer).toString('base64'),
  };
}

export function unpackVectors({ dimensions, words, components }: WordVectors): Map<string, Int8Array> {
  const bytes = new Int8Array(Buffer.from(components, 'base64'));
  return new Map(
    words
      .split(' ')
      .map((word, index) => [word, bytes.subarray(index * dimensions, (index + 1) * dimensions)]),
  );
}

export function problemWithVectors({ dimensions, words, components }: WordVectors): string | undefined {
  const count = words.split(' ').length;
  return BASE64.test(components) && Buffer.byteLength(components, 'base64') === count * dimensions
    ? undefined
    : `"components" must be the base64 of ${count * dimensions} bytes, ${dimensions} for each word. Restore the file, or train again with --vectors.`;
}
