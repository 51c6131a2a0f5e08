import type { Path } from './syntax.js';

/** Stands where the document has another shape than the path expects, so that nothing can be said of the values. */
export const UNREACHABLE = Symbol('unreachable');

/** Keeps a document of lists within lists from overflowing the stack. */
const MAX_LIST_DEPTH = 32;

/** Every value at the path, through any lists. Null and blank text are not values, and other text is trimmed. */
export function valuesAt(document: unknown, path: Path): unknown[] {
  const values: unknown[] = [];
  collect(document, path, 0, 0, values);
  return values;
}

function collect(node: unknown, path: Path, taken: number, listDepth: number, values: unknown[]): void {
  const value = typeof node === 'string' ? node.trim() : node;
  const step = path[taken];
  if (value === undefined || value === null || value === '') {
    return;
  }
  if (Array.isArray(value)) {
    if (listDepth === MAX_LIST_DEPTH) {
      values.push(UNREACHABLE);
      return;
    }
    for (const item of value) {
      collect(item, path, taken, listDepth + 1, values);
    }
  } else if (step === undefined) {
    values.push(value);
  } else if (typeof value !== 'object') {
    values.push(UNREACHABLE);
  } else if (Object.hasOwn(value, step)) {
    collect(Reflect.get(value, step), path, taken + 1, listDepth, values);
  }
}

/** The text of a value that is text or a number. */
export function textOfValue(value: unknown): string | undefined {
  if (typeof value === 'string') {
    return value;
  }
  // A larger double may have lost digits when its JSON was parsed, and would be taken for another number.
  const isExact = typeof value === 'number' && Math.abs(value) <= Number.MAX_SAFE_INTEGER;
  return isExact || typeof value === 'bigint' ? String(value) : undefined;
}
