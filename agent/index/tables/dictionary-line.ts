import { at } from '../../../core/collections/at.js';
import { storedKeys } from '../../../core/comparators/keys/keys.js';
import { integerArray } from '../../../core/runtime/postgres-bulk.js';
import type { IndexLayout } from './layout.js';

/** A row of the dictionary, as a line of COPY text. A normalised value has nothing that needs escaping. */
export function dictionaryLine(layout: IndexLayout, attribute: number, value: string, rows: number): string {
  return `${rows}\t${attribute}\t${value}\t${integerArray(storedKeys(at(layout.schemes, attribute), value))}\n`;
}
