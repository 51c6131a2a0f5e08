import { type Header, readHeader } from '../../../core/headers/header.js';
import { type Connection, quoteName } from '../../../core/runtime/postgres.js';
import { addTexts, valueOf, valuesAt } from '../rows/cell-values.js';
import type { Cell } from '../source-row.js';
import type { SourceColumn, SourceTable } from '../source-table.js';

const SAMPLE_ROWS = 500;
const DEEPEST_PATH = 3;
/** A JSON object with more keys is a dictionary, whose keys are data and must not reach the notes. */
const MOST_KEYS = 40;
const PATH_STEP = /^\p{L}[^.@]*$/u;

/** A column, or a path into a JSON column, with some of its values. */
export interface SampledField {
  readonly reference: string;
  readonly column: SourceColumn;
  readonly header: Header;
  readonly values: readonly string[];
}

export async function sampleFields(connection: Connection, table: SourceTable): Promise<SampledField[]> {
  const columns = table.columns.filter(({ isReadable, holds }) => isReadable && holds !== 'other');
  const list = columns.map(({ name, isArray }) => `${quoteName(name)}::text${isArray ? '[]' : ''}`);
  const { rows } = await connection.query<Cell[]>({
    text: `SELECT ${list.join(', ')} FROM ${table.name} LIMIT ${SAMPLE_ROWS}`,
    rowMode: 'array',
  });
  return columns.flatMap((column, position) => {
    const cells = rows.map((row) => row[position] ?? null);
    return column.holds === 'json'
      ? fieldsIn(
          column,
          [],
          cells.map((cell) => valueOf(column, cell)),
        )
      : [fieldOf(column, [], addTexts([], cells))];
  });
}

function fieldsIn(column: SourceColumn, path: readonly string[], nested: unknown[]): SampledField[] {
  const values = valuesAt(nested, []);
  const objects = values.filter((value) => typeof value === 'object' && value !== null);
  if (objects.length === 0) {
    return [fieldOf(column, path, values.map(String))];
  }
  const keys = [...new Set(objects.flatMap((object) => Object.keys(object)))];
  if (path.length === DEEPEST_PATH || keys.length > MOST_KEYS) {
    return [];
  }
  return keys
    .filter((key) => PATH_STEP.test(key))
    .flatMap((key) => fieldsIn(column, [...path, key], valuesAt(objects, [key])));
}

/** The name of a JSON column such as `details` says nothing, where that of `next_of_kin` says much. */
const MERE_CONTAINER =
  /^(?:data|details?|doc|document|info|json|attributes|attrs|properties|profile|extra|payload)$/i;

function fieldOf(column: SourceColumn, path: readonly string[], texts: readonly string[]): SampledField {
  const words = path.length > 0 && MERE_CONTAINER.test(column.name) ? path : [column.name, ...path];
  return {
    reference: [column.name, ...path].join('.'),
    column,
    header: readHeader(words.join(' ')),
    values: texts.map((text) => text.trim()).filter((text) => text !== ''),
  };
}
