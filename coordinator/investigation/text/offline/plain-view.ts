import { at } from '../../../../core/collections/at.js';
import type { Span } from '../mention.js';

const CHARACTER_WITH_MARKS = /\r\n|\P{M}\p{M}*|\p{M}+/gu;
const LINE_BREAK = /^[\n\r\u0085\u2028\u2029]/;
const INVISIBLE = /^\p{Cf}/u;
const PICTURE = /^[\p{So}\p{Emoji_Modifier}\p{Extended_Pictographic}\t]/u;
const BLANK = /^[\p{Z}\p{Cc}]/u;

/** A text as the libraries read it best, and the way back to the text as it was written. */
export interface PlainView {
  readonly text: string;
  original(span: Span): Span;
}

export function plainView(written: string): PlainView {
  const origins: Span[] = [];
  let text = '';
  for (const { 0: character, index: start } of written.matchAll(CHARACTER_WITH_MARKS)) {
    text += plain(character);
    while (origins.length < text.length) {
      origins.push({ start, end: start + character.length });
    }
  }
  return {
    text,
    original: ({ start, end }) => ({ start: at(origins, start).start, end: at(origins, end - 1).end }),
  };
}

function plain(character: string): string {
  // A picture or a tab parts two names as a line break does.
  if (LINE_BREAK.test(character) || PICTURE.test(character)) {
    return '\n';
  }
  if (INVISIBLE.test(character)) {
    return '';
  }
  return BLANK.test(character) ? ' ' : character.normalize('NFC').replace('’', "'");
}
