import { decodeHTMLStrict } from 'entities/decode';

/** Decodes HTML character references. Only those that end in a semicolon count, so `AT&T` and `a&copy` stay. */
export function decodeEntities(text: string): string {
  return text.includes('&') ? decodeHTMLStrict(text) : text;
}
