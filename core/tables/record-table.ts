import { badInput } from '../runtime/errors.js';
import { openTable } from './open-table.js';
import { BETWEEN_CELL_VALUES, type Table, type TableOptions, type TableRow } from './table.js';

/** Readers take a chunk at a time, and some stop after the first few. */
const CHUNK_ROWS = 1000;

/** Deeper than any real record, so that one which holds itself is an error and not an overflow. */
const MOST_DEPTH = 32;

/** The path of a file, or rows that are at hand. */
export type TableSource = string | Table;

export async function tableFrom(source: TableSource, options: TableOptions): Promise<Table> {
  return typeof source === 'string' ? openTable(source, options) : source;
}

/** `path` is what messages call it. */
export function tableOfRows(path: string, columns: readonly string[], rows: readonly TableRow[]): Table {
  return {
    path,
    columns,
    notices: [],
    async *rows() {
      for (let start = 0; start < rows.length; start += CHUNK_ROWS) {
        yield await Promise.resolve(rows.slice(start, start + CHUNK_ROWS));
      }
    },
  };
}

/** As a JSON file of them would be read: nested names are dotted, and a list gives several values. */
export function tableOfRecords(path: string, records: readonly object[]): Table {
  const flat = records.map((record, index) => flattened(record, `${path}:${index + 1}`));
  const columns = [...new Set(flat.flatMap((values) => [...values.keys()]))];
  const rows = flat.map((values, index) => ({
    line: index + 1,
    cells: columns.map((column) => values.get(column)?.join(BETWEEN_CELL_VALUES) ?? ''),
  }));
  return tableOfRows(path, columns, rows);
}

function flattened(record: unknown, place: string): Map<string, string[]> {
  if (typeof record !== 'object' || record === null || Array.isArray(record)) {
    throw badInput(`${place}: this is not a record. Give an object with a property for each column.`);
  }
  const values = new Map<string, string[]>();
  const add = (name: string, value: unknown, depth: number): void => {
    if (depth > MOST_DEPTH) {
      throw badInput(`${place}: this record is nested more than ${MOST_DEPTH} deep. Give plain data.`);
    }
    if (Array.isArray(value)) {
      value.forEach((item) => add(name, item, depth + 1));
    } else if (typeof value === 'object' && value !== null && !(value instanceof Date)) {
      for (const [key, inner] of Object.entries(value)) {
        add(name === '' ? key : `${name}.${key}`, inner, depth + 1);
      }
    } else {
      const text = textOf(value);
      values.set(name, [...(values.get(name) ?? []), ...(text === '' ? [] : [text])]);
    }
  };
  add('', record, 0);
  return values;
}

function textOf(value: unknown): string {
  if (value instanceof Date) {
    return Number.isNaN(value.getTime()) ? '' : value.toISOString().replace('T00:00:00.000Z', '');
  }
  if (typeof value === 'number') {
    return Number.isFinite(value) ? String(value) : '';
  }
  return typeof value === 'string' || typeof value === 'boolean' || typeof value === 'bigint'
    ? String(value)
    : '';
}
