import { isAscii, isUtf8 } from 'node:buffer';
import type { ByteSource } from './byte-source.js';
import { readText } from './decoding.js';
import { splitLines } from './lines.js';

/** More text than this does not improve the guess of a code page. */
const SAMPLE_BYTES = 32 * 1024;

/** What is known of the lines that are not valid UTF-8. */
export interface ForeignLines {
  readonly kind: 'foreign';
  readonly firstLine: number;
  readonly foreignLines: number;
  /** The lines that are valid UTF-8 and more than ASCII. */
  readonly utf8Lines: number;
  /** The first of the foreign lines. */
  readonly sample: Buffer;
}

export type Utf8Survey = { readonly kind: 'ascii' | 'utf-8' } | ForeignLines;

export async function surveyUtf8(source: ByteSource): Promise<Utf8Survey> {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  let isAllAscii = true;

  for await (const chunk of source.chunks()) {
    isAllAscii &&= isAscii(chunk);
    if (!isAllAscii && !succeeds(() => decoder.decode(chunk, { stream: true }))) {
      return findForeignLines(source);
    }
  }
  if (!succeeds(() => decoder.decode())) {
    return findForeignLines(source);
  }
  return { kind: isAllAscii ? 'ascii' : 'utf-8' };
}

async function findForeignLines(source: ByteSource): Promise<ForeignLines> {
  let line = 0;
  let firstLine: number | undefined;
  let foreignLines = 0;
  let utf8Lines = 0;
  let sample = '';

  // Latin-1 gives one character for each byte, so lines can be found without knowing the encoding.
  for await (const block of readText(source, 'latin1')) {
    for (const bytes of splitLines(block)) {
      line += 1;
      if (!/[\x80-\xff]/.test(bytes)) {
        continue;
      }
      if (isUtf8(Buffer.from(bytes, 'latin1'))) {
        utf8Lines += 1;
        continue;
      }

      firstLine ??= line;
      foreignLines += 1;
      if (sample.length < SAMPLE_BYTES) {
        sample += `${bytes}\n`;
      }
    }
  }

  return {
    kind: 'foreign',
    firstLine: firstLine ?? line,
    foreignLines,
    utf8Lines,
    sample: Buffer.from(sample, 'latin1'),
  };
}

function succeeds(action: () => unknown): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}
