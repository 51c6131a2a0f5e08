import { range } from '../../../core/collections/range.js';
import { badInput } from '../../../core/runtime/errors.js';
import type { Pool } from '../../../core/runtime/postgres.js';
import { suggestion } from '../../../core/runtime/suggestion.js';
import { findColumn } from '../../../core/tables/columns.js';
import type { Table, TableRow } from '../../../core/tables/table.js';
import type { Attribute, EntityType } from '../../../core/values/entity-type.js';
import type { ColumnSource, Mapping, ProposedMapping } from '../../api/schemas/jobs.js';
import { spellingIn } from '../../link/columns/choices.js';
import type { ColumnPlan } from '../../link/columns/column-plan.js';
import { MOST_READER_BYTES, runReader, secondsFor } from './reader.js';
import { type StoredUpload, tableOf } from './stored-upload.js';

/** Spread evenly through the file. They hold about as many rows as inference looks at. */
const SAMPLED_CHUNKS = 8;

/** As in `link`, a file for which none is named has its ids in a column named "id", or goes by row number. */
export function idColumnOf(table: Table, named?: string | null): string | null {
  if (named === undefined) {
    return spellingIn(table, 'id') ?? null;
  }
  return named === null ? null : requireColumn(table, named, '"idColumn"');
}

export async function proposeMapping(
  pool: Pool,
  upload: StoredUpload,
  { attributes }: EntityType,
  idColumn = idColumnOf(tableOf(pool, upload)),
): Promise<ProposedMapping> {
  const { name, columns, chunks } = upload;
  const sampled = new Set(
    range(0, SAMPLED_CHUNKS).map((step) => Math.floor((step * chunks) / SAMPLED_CHUNKS)),
  );
  const rows: TableRow[] = [];
  for await (const chunk of tableOf(pool, upload, [...sampled]).rows()) {
    rows.push(...chunk);
  }
  const mapping = await runReader(
    { kind: 'propose', name, columns, rows, attributes, idColumn: idColumn ?? undefined },
    { seconds: secondsFor(0), mostBytes: MOST_READER_BYTES },
  );
  return { idColumn, mapping };
}

/** Checks a mapping against the file. The file is the plan's left side. */
export function planOf(table: Table, entity: EntityType, { idColumn, mapping }: ProposedMapping): ColumnPlan {
  const attributes = entity.attributes.flatMap((attribute) => {
    const left = sourcesOf(attribute, entity.attributes, mapping)?.map((source) =>
      checkedSource(table, attribute, source),
    );
    return left === undefined ? [] : { attribute, columns: { left, right: [] } };
  });
  if (attributes.length === 0) {
    const names = entity.attributes.map(({ name }) => name).join(', ');
    throw badInput(
      `${table.path}: no column is known to hold an attribute of ${entity.name} (${names}). Say which do in "mapping".`,
    );
  }
  const id = idColumn === null ? undefined : findColumn(table, idColumn);
  return { ids: { left: id, right: undefined }, attributes, unused: [] };
}

/** An attribute that is made from another reads that one's columns, unless it is given its own. */
function sourcesOf(
  attribute: Attribute,
  attributes: readonly Attribute[],
  mapping: Mapping,
): ColumnSource[] | undefined {
  if (Object.hasOwn(mapping, attribute.name)) {
    return mapping[attribute.name];
  }
  const rest = attributes.filter((other) => other !== attribute);
  const origin = rest.find(({ name }) => name === attribute.from);
  return origin && sourcesOf(origin, rest, mapping);
}

function checkedSource(table: Table, { name }: Attribute, source: ColumnSource): ColumnSource {
  const spelt = (column: string): string => requireColumn(table, column, `the mapping of "${name}"`);
  if (typeof source === 'string') {
    return spelt(source);
  }
  if ('join' in source) {
    return { join: source.join.map(spelt) };
  }
  return 'givenNameOf' in source
    ? { givenNameOf: spelt(source.givenNameOf) }
    : { surnameOf: spelt(source.surnameOf) };
}

function requireColumn(table: Table, name: string, namer: string): string {
  const column = spellingIn(table, name);
  if (column === undefined) {
    throw badInput(
      `${table.path}: ${namer} names column "${name}", which this file lacks. ${suggestion(name, table.columns)}`,
    );
  }
  return column;
}
