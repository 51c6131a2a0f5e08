import { createRequire } from 'node:module';
import type * as Re2 from 're2js';

// Loaded on first use: few users write a pattern, and every command would pay for the import.
const load: (name: 're2js') => typeof Re2 = createRequire(import.meta.url);

/** The engine for users' patterns, which takes time linear in the text. */
export function re2(): typeof Re2.RE2JS {
  return load('re2js').RE2JS;
}

/** Makes a finder of a user's pattern, which takes time linear in the text for each match. Throws on bad syntax. */
export function compilePattern(pattern: string): (text: string) => string[] {
  const compiled = re2().compile(pattern);
  return (text) => {
    const matcher = compiled.matcher(text);
    const matches: string[] = [];
    while (matcher.find()) {
      matches.push(matcher.group() ?? '');
    }
    return matches;
  };
}
