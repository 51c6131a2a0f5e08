import { badInput } from '../../core/runtime/errors.js';
import { suggestion } from '../../core/runtime/suggestion.js';
import { findColumn, isSameName } from '../../core/tables/columns.js';
import type { Table } from '../../core/tables/table.js';
import type { Side } from '../model/column-source.js';
import { bySide, type ColumnChoices, type ColumnPair, SIDES, type Tables } from './column-plan.js';

/** The user's choices, checked against the files. */
export interface Choices extends Pick<ColumnChoices, 'ignore' | 'types'> {
  readonly ids: Readonly<Record<Side, number | undefined>>;
  /** Spelt as in the files, and without a pair that joins the ids. */
  readonly pairs: readonly ColumnPair[];
  ignores(name: string): boolean;
  /** Neither the id nor ignored. */
  isUsable(side: Side, column: string): boolean;
}

export function resolveChoices(tables: Tables, choices: ColumnChoices): Choices {
  const pairs = choices.map.map((pair) => bySide((side) => mappedColumn(tables[side], pair, side)));
  const ids = bySide((side) => idColumn(tables[side], side, choices));
  const barred = bySide((side) => {
    const table = tables[side];
    const positions = [ids[side], ...choices.ignore.map((name) => findColumn(table, name))];
    return new Set(table.columns.filter((_, position) => positions.includes(position)));
  });

  const columns = SIDES.flatMap((side) => tables[side].columns);
  for (const { column, type } of choices.types) {
    if (!columns.some((known) => isSameName(known, column))) {
      throw badInput(
        `--type ${column}=${type} names a column that neither file has. ${suggestion(column, [...new Set(columns)])}`,
      );
    }
  }

  return {
    ids,
    pairs: pairs.filter((pair) => !mentions(pair, choices.id ?? 'id')),
    ignore: choices.ignore,
    types: choices.types,
    ignores: (name) => choices.ignore.some((ignored) => isSameName(ignored, name)),
    isUsable: (side, column) => !barred[side].has(column),
  };
}

/** Apart from the other checks, because the attributes may have to be inferred first. */
export function checkIgnored(tables: Tables, choices: Choices, attributes: readonly string[]): void {
  const known = [...new Set([...tables.left.columns, ...tables.right.columns, ...attributes])];
  for (const name of choices.ignore) {
    if (!known.some((column) => isSameName(column, name))) {
      throw badInput(`--ignore names column "${name}", which neither file has. ${suggestion(name, known)}`);
    }
  }
}

/** The column's name as the file spells it. */
export function spellingIn(table: Table, name: string): string | undefined {
  const position = findColumn(table, name);
  return position === undefined ? undefined : table.columns[position];
}

function mappedColumn(table: Table, pair: ColumnPair, side: Side): string {
  const column = spellingIn(table, pair[side]);
  if (column === undefined) {
    throw badInput(
      `${table.path}: --map ${pair.left}~${pair.right} names column "${pair[side]}", which this file lacks. ` +
        suggestion(pair[side], table.columns),
    );
  }
  return column;
}

/** A pair may also join the two id columns, when the files name them differently. */
function idColumn(table: Table, side: Side, { id, map }: ColumnChoices): number | undefined {
  const name = id ?? 'id';
  const { path, columns } = table;
  const column = findColumn(table, map.find((pair) => mentions(pair, name))?.[side] ?? name);
  const alike = columns.filter((written) => isSameName(written, name));
  if (column === undefined && alike.length > 1) {
    throw badInput(
      `${path}: the id could be in column "${alike.join('" or "')}". Name one exactly with --id.`,
    );
  }
  if (column === undefined && id !== undefined) {
    throw badInput(
      `${path}: --id names column "${id}", which this file lacks. ${suggestion(id, columns)} ` +
        'If the two files name it differently, pair the names with --map LEFT_COLUMN~RIGHT_COLUMN.',
    );
  }
  return column;
}

function mentions(pair: ColumnPair, name: string): boolean {
  return isSameName(pair.left, name) || isSameName(pair.right, name);
}
