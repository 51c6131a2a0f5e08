import { formatCount } from '../../../core/format/numbers.js';
import { type Markup, markup } from './markup.js';

/** Enough for a title or an address, while a cell that holds a whole document cannot swamp the page. */
const MAX_CHARACTERS = 240;

/** Control characters, and those that reorder the text around them and so could disguise it. */
const UNPRINTABLE = /[^\P{Cc}\t\n\r]|[\u202a-\u202e\u2066-\u2069]/gu;

export interface Excerpt {
  readonly text: string;
  /** Says how much is left out, if anything is. */
  readonly ending: Markup | undefined;
}

export function excerptOf(text: string): Excerpt {
  const characters = Array.from(text.replace(UNPRINTABLE, '\ufffd'));
  return {
    text: characters.slice(0, MAX_CHARACTERS).join(''),
    ending:
      characters.length > MAX_CHARACTERS
        ? markup`… <small dir="ltr">(${formatCount(characters.length)} characters in all)</small>`
        : undefined,
  };
}

/** A name or an id from a user's file, isolated so that its direction does not affect its neighbours. */
export function userText(written: string): Markup {
  const { text, ending } = excerptOf(written);
  return markup`<bdi>${text}${ending}</bdi>`;
}

export function userTexts(names: readonly string[]): Markup {
  return markup`${names.map((name, index) => [index > 0 && ', ', userText(name)])}`;
}
