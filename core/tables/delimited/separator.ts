import { badInput } from '../../runtime/errors.js';

/** In order of preference when two fit equally: a comma is the likeliest to be part of a value. */
const SEPARATOR_BY_NAME = new Map([
  ['tab', '\t'],
  ['pipe', '|'],
  ['semicolon', ';'],
  ['comma', ','],
]);

export const USUAL_SEPARATORS: readonly string[] = [...SEPARATOR_BY_NAME.values()];

/** Excel's hint, which a round trip through a spreadsheet may quote or pad. */
const SEPARATOR_LINE = /^"?sep=([^"\r\n])"?[,;\t| ]*(?:[\r\n]|$)/i;

/** Reads the value of `--separator`. A tab is hard to type, so it may be spelled out. */
export function parseSeparator(flag: string): string {
  const separator = flag === '\\t' ? '\t' : (SEPARATOR_BY_NAME.get(flag.toLowerCase()) ?? flag);
  if (!/^[^"\r\n]$/.test(separator)) {
    throw badInput(
      `--separator: ${JSON.stringify(flag)} cannot separate fields. ` +
        'Give one character other than a quote, or one of comma, semicolon, tab and pipe.',
    );
  }
  return separator;
}

/** The separator that the text's first line declares, if it is such a line. */
export function declaredSeparator(text: string): string | undefined {
  return SEPARATOR_LINE.exec(text)?.[1];
}

export function describeSeparator(separator: string): string {
  return separator === '\t' ? 'a tab' : JSON.stringify(separator);
}
