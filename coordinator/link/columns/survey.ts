import { createHash } from 'node:crypto';
import { badInput } from '../../../core/runtime/errors.js';
import { checkIds, idReader } from '../../../core/tables/ids.js';
import type { Table, TableRow } from '../../../core/tables/table.js';
import type { Attribute } from '../../../core/values/entity-type.js';
import type { Side } from '../../model/column-source.js';
import type { ColumnPlan } from './column-plan.js';
import { AttributeReader } from './reading/attribute-reader.js';
import type { ValueOptions } from './reading/notation.js';

export type { ValueOptions } from './reading/notation.js';

export interface FileRecord {
  readonly id: string;
  readonly line: number;
  /** By position in `attributes`. Each value is ready to be normalised, with no further context. */
  readonly values: readonly (readonly string[])[];
}

/** A file that has been read through and found sound. */
export interface SurveyedFile {
  readonly path: string;
  readonly rows: number;
  readonly attributes: readonly Attribute[];
  /** Changes with any id or value that `records` gives. */
  readonly digest: string;
  readonly warnings: readonly string[];
  /** Streams the file again. Fails at the end if it is no longer what was surveyed. */
  records(): AsyncIterable<readonly FileRecord[]>;
}

/** Finds every fault of a file before any work is done on it, and how each column writes its values. */
export async function surveyFile(
  table: Table,
  plan: ColumnPlan,
  side: Side,
  options: ValueOptions,
): Promise<SurveyedFile> {
  const id = plan.ids[side];
  const attributes = plan.attributes.map(({ attribute }) => attribute);
  const readers = plan.attributes.map(({ attribute, columns }) => {
    const origin = attributes.find(({ name }) => name === attribute.from);
    return new AttributeReader(table, attribute, origin, columns[side], options);
  });
  const positions = [...(id === undefined ? [] : [id]), ...readers.flatMap((reader) => reader.positions)];
  const contentOf = ({ cells }: TableRow): string =>
    JSON.stringify(positions.map((position) => cells[position]));

  const hash = createHash('sha256');
  const rows = await checkIds(table, id, (row) => {
    hash.update(contentOf(row));
    for (const reader of readers) {
      reader.observe(row);
      reader.check(row);
    }
  });
  const content = hash.digest('hex');

  // Values were checked in the usual notation. Only a column that proves to have another is checked again.
  const marks = new Set(readers.flatMap((reader) => reader.decimalMarks()));
  const changed = readers.filter((reader) => reader.settle(marks.size === 1 ? [...marks][0] : undefined));
  if (changed.length > 0) {
    for await (const chunk of table.rows()) {
      changed.forEach((reader) => chunk.forEach((row) => reader.check(row)));
    }
  }
  const warnings = [...table.notices, ...new Set(readers.flatMap((reader) => reader.warnings()))];

  async function* records(): AsyncGenerator<readonly FileRecord[]> {
    const idOf = idReader(id);
    const again = createHash('sha256');
    let ordinal = 0;
    for await (const chunk of table.rows()) {
      again.update(chunk.map(contentOf).join(''));
      yield chunk.map((row) => ({
        id: idOf(row, ordinal++),
        line: row.line,
        values: readers.map((reader) => reader.read(row)),
      }));
    }
    if (again.digest('hex') !== content) {
      throw badInput(
        `${table.path}: the file changed while it was being read. Try again once nothing is writing to it.`,
      );
    }
  }

  const recipe = JSON.stringify([content, id === undefined, readers.map((reader) => reader.recipe())]);
  const digest = createHash('sha256').update(recipe).digest('hex');
  return { path: table.path, rows, attributes, digest, warnings, records };
}
