import type { RE2JS } from 're2js';
import { re2 } from '../../../core/values/pattern.js';

/** Expressions ask for their patterns again for every row. */
const compiled = new Map<string, RE2JS>();
const MOST_REMEMBERED = 1000;

/** A pattern that takes time linear in the text, whatever the row holds. Throws on bad syntax. */
export function linearPattern(pattern: string): RE2JS {
  if (compiled.size >= MOST_REMEMBERED) {
    compiled.clear();
  }
  const found = compiled.get(pattern) ?? re2().compile(pattern);
  compiled.set(pattern, found);
  return found;
}

/** As much of `RegExp` as JSONata uses. Its time-out cannot interrupt a real one. */
export class LinearRegExp {
  lastIndex = 0;
  private readonly pattern: RE2JS;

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
