import type { Cell } from '../source-row.js';
import type { SourceColumn } from '../source-table.js';
import { Unmappable } from './unmappable.js';

/** A double keeps this many digits. A longer number is an identifier, and stays text. */
const EXACT_DIGITS = 15;
const MAY_HAVE_LONG_NUMBER = /[\d.]{16}/;
const JSON_STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** The texts in a cell, added to `texts`. */
export function addTexts(texts: string[], cell: Cell | undefined): string[] {
  if (typeof cell === 'string') {
    texts.push(cell);
  } else if (Array.isArray(cell)) {
    for (const element of cell) {
      addTexts(texts, element);
    }
  }
  return texts;
}

/** A cell as filters and expressions see it. NULL is undefined, which JSONata joins to text as nothing. */
export function valueOf(column: SourceColumn, cell: Cell | undefined): unknown {
  if (typeof cell !== 'string') {
    return Array.isArray(cell) ? addTexts([], cell).map((text) => valueOf(column, text)) : undefined;
  }
  if (column.holds === 'json') {
    return parseJson(cell) ?? undefined;
  }
  if (column.holds === 'number') {
    return isExact(cell) ? Number(cell) : cell;
  }
  return column.holds === 'boolean' ? cell === 'true' : cell;
}

/** What lies at the path. A list on the way, or at the end, stands for each of its elements. */
export function valuesAt(value: unknown, path: readonly string[]): unknown[] {
  const [step, ...rest] = path;
  if (value === undefined || value === null) {
    return [];
  }
  if (Array.isArray(value)) {
    return value.flatMap((element) => valuesAt(element, path));
  }
  if (step === undefined) {
    return [value];
  }
  return typeof value === 'object' && Object.hasOwn(value, step)
    ? valuesAt(Reflect.get(value, step), rest)
    : [];
}

/** `subject` is what wanted them, for the fault if one is an object. */
export function textsAt(value: unknown, path: readonly string[], subject: string): string[] {
  return valuesAt(value, path).map((found) => {
    if (typeof found === 'string' || typeof found === 'number' || typeof found === 'boolean') {
      return String(found);
    }
    throw new Unmappable(`${subject} got an object in place of a value`);
  });
}

function parseJson(text: string): unknown {
  const safe = MAY_HAVE_LONG_NUMBER.test(text)
    ? text.replace(JSON_STRING_OR_NUMBER, (token) =>
        token.startsWith('"') || isExact(token) ? token : `"${token}"`,
      )
    : text;
  return JSON.parse(safe);
}

function isExact(number: string): boolean {
  return Number.isFinite(Number(number)) && number.replace(/\.0*$|\D/g, '').length <= EXACT_DIGITS;
}
