import { MAX_ROW_CHARACTERS } from '../limits.js';

const LINE_END = /\r\n|\n|\r/;

/** Regroups text so that no block ends within a line, but for the last and for a line over the limit. */
export async function* inWholeLines(pieces: AsyncIterable<string>): AsyncGenerator<string> {
  let pending = '';
  for await (const piece of pieces) {
    pending += piece;

    // A carriage return at the very end may be the first half of a line end.
    const settled = pending.endsWith('\r') ? pending.slice(0, -1) : pending;
    const afterLastLine = Math.max(settled.lastIndexOf('\n'), settled.lastIndexOf('\r')) + 1;
    const cut = settled.length - afterLastLine > MAX_ROW_CHARACTERS ? settled.length : afterLastLine;
    if (cut > 0) {
      yield pending.slice(0, cut);
      pending = pending.slice(cut);
    }
  }
  if (pending !== '') {
    yield pending;
  }
}

/** The lines of a block, without their ends. */
export function splitLines(block: string): string[] {
  const lines = block.includes('\r') ? block.split(LINE_END) : block.split('\n');
  if (lines.at(-1) === '') {
    lines.pop();
  }
  return lines;
}

export function countLineEnds(text: string): number {
  return text.includes('\n') || text.includes('\r') ? text.split(LINE_END).length - 1 : 0;
}

export function dropLines(text: string, count: number): string {
  const lineEnds = new RegExp(LINE_END, 'g');
  for (let dropped = 0; dropped < count; dropped += 1) {
    if (!lineEnds.test(text)) {
      return '';
    }
  }
  return text.slice(lineEnds.lastIndex);
}
