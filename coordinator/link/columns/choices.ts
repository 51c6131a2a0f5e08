import { badInput } from '../../../core/runtime/errors.js';
import { suggestion } from '../../../core/runtime/suggestion.js';
import { findColumn, isSameName } from '../../../core/tables/columns.js';
import type { Table } from '../../../core/tables/table.js';
import type { Side } from '../../model/column-source.js';
import { bySide, type ColumnChoices, type ColumnPair, otherSide, SIDES, type Tables } from './column-plan.js';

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
  const pairs = choices.map.map((pair) => bySide((side) => mappedColumn(tables, pair, side)));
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
    pairs: pairs.filter((pair) => !joinsIds(pair, choices)),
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

function mappedColumn(tables: Tables, pair: ColumnPair, side: Side): string {
  const table = tables[side];
  const column = spellingIn(table, pair[side]);
  if (column === undefined) {
    const isReversed = SIDES.every((own) => findColumn(tables[otherSide(own)], pair[own]) !== undefined);
    const remedy = isReversed
      ? `LEFT's column goes first: --map ${pair.right}~${pair.left}.`
      : suggestion(pair[side], table.columns);
    throw badInput(
      `${table.path}: --map ${pair.left}~${pair.right} names column "${pair[side]}", which this file lacks. ` +
        remedy,
    );
  }
  return column;
}

function idColumn(table: Table, side: Side, choices: ColumnChoices): number | undefined {
  const id = choices.id?.[side];
  const name = id ?? 'id';
  const { path, columns } = table;
  const column = findColumn(table, choices.map.find((pair) => joinsIds(pair, choices))?.[side] ?? name);
  const alike = columns.filter((written) => isSameName(written, name));
  if (column === undefined && alike.length > 1) {
    throw badInput(
      `${path}: the id could be in column "${alike.join('" or "')}". Name one exactly with --id.`,
    );
  }
  if (column === undefined && id !== undefined) {
    throw badInput(
      `${path}: --id names column "${id}", which this file lacks. ${suggestion(id, columns)} ` +
        'If the two files name it differently, write --id LEFT_COLUMN~RIGHT_COLUMN, and leave a side empty for a file that has none.',
    );
  }
  return column;
}

/** Where one name is given for both ids, a pair with that name on either side gives the other. */
function joinsIds(pair: ColumnPair, { id }: ColumnChoices): boolean {
  const names = bySide((side) => id?.[side] ?? 'id');
  const isId = (side: Side): boolean => isSameName(pair[side], names[side]);
  return isSameName(names.left, names.right) ? SIDES.some(isId) : SIDES.every(isId);
}
