/** What could move the cursor, begin a line or reorder one. */
const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/** Text from another organisation, made safe for a terminal. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => (/\s/.test(character) ? ' ' : '\ufffd'));
}

export function printLines(lines: readonly string[]): void {
  process.stdout.write(lines.map((line) => `${printable(line)}\n`).join(''));
}

/** On standard error. */
export function printNotes(lines: readonly string[]): void {
  process.stderr.write(lines.map((line) => `${printable(line)}\n`).join(''));
}

/** A note of one or more lines, if there is one. */
export function printNote(text: string | undefined): void {
  printNotes(text?.split('\n') ?? []);
}

export function printWarning(message: string): void {
  printNote(`warning: ${message}`);
}

/** It parses to the same values, but is as safe for a terminal as `printable` text. */
export function printJson(value: unknown): void {
  const escape = (character: string): string =>
    character === '\n' ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  process.stdout.write(`${JSON.stringify(value, undefined, 2).replace(UNPRINTABLE, escape)}\n`);
}

/** A word of a command that the user may copy into a shell. */
export function shellWord(word: string): string {
  return /^[\p{L}\p{N}_./:=@-]+$/u.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}
