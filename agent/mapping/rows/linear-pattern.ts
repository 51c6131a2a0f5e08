import { createRequire } from 'node:module';
import type * as Re2 from 're2js';

// Loaded on first use, since few mappings have a pattern.
const load: (name: 're2js') => typeof Re2 = createRequire(import.meta.url);

/** Expressions ask for their patterns again for every row. */
const compiled = new Map<string, Re2.RE2JS>();
const MOST_REMEMBERED = 1000;

/** A pattern that takes time linear in the text, whatever the row holds. Throws on bad syntax. */
export function linearPattern(pattern: string): Re2.RE2JS {
  if (compiled.size >= MOST_REMEMBERED) {
    compiled.clear();
  }
  const found = compiled.get(pattern) ?? load('re2js').RE2JS.compile(pattern);
  compiled.set(pattern, found);
  return found;
}

/** As much of `RegExp` as JSONata uses. Its time-out cannot interrupt a real one. */
export class LinearRegExp {
  lastIndex = 0;
  private readonly pattern: Re2.RE2JS;

  constructor({ source, ignoreCase, multiline }: RegExp) {
    this.pattern = linearPattern(`${ignoreCase ? '(?i)' : ''}${multiline ? '(?m)' : ''}${source}`);
  }

  exec(text: string): ((string | undefined)[] & { index: number }) | null {
    const matcher = this.pattern.matcher(text);
    if (this.lastIndex > text.length || !matcher.find(this.lastIndex)) {
      return null;
    }
    this.lastIndex = matcher.end();
    const groups = Array.from(
      { length: matcher.groupCount() + 1 },
      (_, group) => matcher.group(group) ?? undefined,
    );
    return Object.assign(groups, { index: matcher.start() });
  }
}
