import { exactKey, storedKeys } from '../../core/comparators/edit-keys.js';
import { at } from '../../core/collections/at.js';
import { copyField, integerArray } from '../../core/runtime/postgres.js';
import type { MappedRow } from '../mapping/map-row.js';
import { packCells, packSpellings } from './cells.js';
import type { IndexLayout } from './layout.js';

/** A row of the records table, as a line of COPY text. */
export function recordLine(layout: IndexLayout, number: number, row: MappedRow): string {
  const keys: number[] = [];
  row.values.forEach((cell, attribute) => {
    const { salt } = at(layout.schemes, attribute);
    for (const value of cell) {
      keys.push(exactKey(salt, value));
    }
  });
  const spellings = copyField(packSpellings(row));
  return `${number}\t${integerArray(keys)}\t${packCells(row.values)}\t${copyField(row.id)}\t${spellings}\n`;
}

/** A row of the dictionary, as a line of COPY text. */
export function dictionaryLine(layout: IndexLayout, attribute: number, value: string, rows: number): string {
  return `${rows}\t${attribute}\t${value}\t${integerArray(storedKeys(at(layout.schemes, attribute), value))}\n`;
}
