import { createRequire } from 'node:module';
import type * as Re2 from 're2js';

// Loaded on first use: few entity types have a pattern, and every command would pay for the import.
const load: (name: 're2js') => typeof Re2 = createRequire(import.meta.url);

/** Makes a finder of a user's pattern, which takes time linear in the text for each match. Throws on bad syntax. */
export function compilePattern(pattern: string): (text: string) => string[] {
  const compiled = load('re2js').RE2JS.compile(pattern);
  return (text) => {
    const matcher = compiled.matcher(text);
    const matches: string[] = [];
    while (matcher.find()) {
      matches.push(matcher.group() ?? '');
    }
    return matches;
  };
}
