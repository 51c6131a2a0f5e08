import { INVISIBLE } from '../values/text.js';

const PRINTABLE_ASCII = /^[ -~]*$/;

/** Makes alike the texts that differ in case, width, composition or invisible characters. Accents and punctuation stay. */
export function foldCase(text: string): string {
  if (PRINTABLE_ASCII.test(text)) {
    return text.toLowerCase();
  }
  // Only the way through capitals takes ẞ to ß to ss, and ı to i.
  const lower = text.replace(INVISIBLE, '').normalize('NFKD').toLowerCase().toUpperCase().toLowerCase();
  // Lowering makes a final sigma by position, and leaves the dot of a Turkish İ as a mark.
  return lower.replaceAll('ς', 'σ').replaceAll('i\u0307', 'i').normalize('NFC');
}
