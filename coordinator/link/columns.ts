import { badInput } from '../../core/runtime/errors.js';
import { suggestion } from '../../core/runtime/suggestion.js';
import { findColumn, isSameName } from '../../core/tables/columns.js';
import type { Table } from '../../core/tables/table.js';
import type { Attribute } from '../../core/values/entity-type.js';
import { comparedAttributes, type Model } from '../model/model.js';

export interface ColumnPair {
  readonly left: string;
  readonly right: string;
}

/** The user's `--id`, `--map` and `--ignore`. */
export interface ColumnChoices {
  readonly id?: string | undefined;
  readonly map: readonly ColumnPair[];
  readonly ignore: readonly string[];
}

/** Which columns of one file hold what. */
export interface FileColumns {
  readonly table: Table;
  /** Undefined if rows go by their number. */
  readonly id: number | undefined;
  /** Each of an attribute's columns gives it one value. */
  readonly attributes: readonly { readonly attribute: Attribute; readonly columns: readonly number[] }[];
}

type Side = keyof ColumnPair;
type Tables = Readonly<Record<Side, Table>>;

/** An attribute reads the column of its own name, unless a pair maps that name to another column. */
export function chooseColumns(
  model: Model,
  tables: Tables,
  choices: ColumnChoices,
): Record<Side, FileColumns> {
  const compared = comparedAttributes(model);
  const names = model.entity.attributes.map(({ name }) => name);
  checkChoices(tables, choices, names);

  const ids = { left: idColumn(tables, 'left', choices), right: idColumn(tables, 'right', choices) };
  const columnsOf = (side: Side, name: string): number[] => {
    const pairs = choices.map.filter((pair) => attributeOf(pair, names) === name);
    const written = pairs.length > 0 ? pairs.map((pair) => pair[side]) : [name];
    return [...new Set(written.flatMap((column) => findColumn(tables[side], column) ?? []))];
  };
  const keptOf = (side: Side, name: string): number[] => {
    const ignored = [ids[side], ...choices.ignore.map((column) => findColumn(tables[side], column))];
    return columnsOf(side, name).filter((column) => !ignored.includes(column));
  };

  const used = model.entity.attributes.filter(({ name }) => {
    if (choices.ignore.some((column) => isSameName(column, name))) {
      return false;
    }
    for (const side of ['left', 'right'] as const) {
      if (compared.includes(name) && columnsOf(side, name).length === 0) {
        throw missingColumn(tables[side], name, side);
      }
    }
    return keptOf('left', name).length > 0 && keptOf('right', name).length > 0;
  });
  if (!used.some(({ name }) => compared.includes(name))) {
    throw badInput('Every column that the model compares is ignored or is the id. Ignore fewer columns.');
  }

  const fileColumns = (side: Side): FileColumns => ({
    table: tables[side],
    id: ids[side],
    attributes: used.map((attribute) => ({ attribute, columns: keptOf(side, attribute.name) })),
  });
  return { left: fileColumns('left'), right: fileColumns('right') };
}

/** A pair may also join the two id columns, when the files name them differently. */
function idColumn(tables: Tables, side: Side, { id, map }: ColumnChoices): number | undefined {
  const name = id ?? 'id';
  const { path, columns } = tables[side];
  const column = findColumn(tables[side], map.find((pair) => mentions(pair, name))?.[side] ?? name);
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

function checkChoices(tables: Tables, choices: ColumnChoices, attributes: readonly string[]): void {
  for (const pair of choices.map) {
    const flag = `--map ${pair.left}~${pair.right}`;
    for (const side of ['left', 'right'] as const) {
      const { path, columns } = tables[side];
      if (findColumn(tables[side], pair[side]) === undefined) {
        throw badInput(
          `${path}: ${flag} names column "${pair[side]}", which this file lacks. ${suggestion(pair[side], columns)}`,
        );
      }
    }
    if (![...attributes, choices.id ?? 'id'].some((name) => mentions(pair, name))) {
      throw badInput(
        `${flag}: neither column has the name of an attribute of the model (${attributes.join(', ')}). ` +
          'Rename the attribute in the model to one of the two.',
      );
    }
  }
  const known = [...new Set([...tables.left.columns, ...tables.right.columns, ...attributes])];
  for (const name of choices.ignore) {
    if (!known.some((column) => isSameName(column, name))) {
      throw badInput(`--ignore names column "${name}", which neither file has. ${suggestion(name, known)}`);
    }
  }
}

function missingColumn({ path, columns }: Table, attribute: string, side: Side): Error {
  const pair = side === 'left' ? `COLUMN~${attribute}` : `${attribute}~COLUMN`;
  return badInput(
    `${path}: the model compares "${attribute}", but this file has no such column. ` +
      `${suggestion(attribute, columns)} Name it with --map ${pair}, or do without it with --ignore ${attribute}.`,
  );
}

/** Where both columns are named after attributes, as when a file has two of them swapped, LEFT's name decides. */
function attributeOf(pair: ColumnPair, attributes: readonly string[]): string | undefined {
  const named = (column: string): string | undefined =>
    attributes.find((name) => name === column) ?? attributes.find((name) => isSameName(name, column));
  return named(pair.left) ?? named(pair.right);
}

function mentions(pair: ColumnPair, name: string): boolean {
  return isSameName(pair.left, name) || isSameName(pair.right, name);
}
