const GUARD = "'";

/** Some spreadsheets skip leading white space, and those for East Asia take the full-width signs too. */
const FORMULA_START = /^\s*[=+\-@\t\r＝＋－＠]/;
const SIGNED_NUMBER = /^[+-]\d+(\.\d+)?$/;

/** Puts an apostrophe before text that a spreadsheet would run as a formula. Other text is unchanged. */
export function guardText(text: string): string {
  return needsGuard(text) ? GUARD + text : text;
}

export function unguardText(text: string): string {
  return text.startsWith(GUARD) && needsGuard(text) ? text.slice(GUARD.length) : text;
}

/** Text that only looks guarded needs a guard too, or removing guards would change it. */
function needsGuard(text: string): boolean {
  const bare = text.replace(/^'+/, '');
  return FORMULA_START.test(bare) && !SIGNED_NUMBER.test(bare);
}
