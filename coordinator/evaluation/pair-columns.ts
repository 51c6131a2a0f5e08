import { badInput } from '../../core/runtime/errors.js';
import type { Table } from '../../core/tables/table.js';

const ID_NAMES = {
  left: /^(ltable|left|l)_?id$|^(unique_)?id_(left|l)$/,
  right: /^(rtable|right|r)_?id$|^(unique_)?id_(right|r)$/,
};

const LABEL_NAMES = ['label', 'gold', 'is_match', 'match', 'truth'];

/** What dataframes call the row counter that they write before the data. */
const COUNTER_NAME = /^(_id|column_1|unnamed_0)$/;

export interface IdColumns {
  readonly left: number;
  readonly right: number;
}

/** The columns named like `ltable_id` and `rtable_id`, if both are there. */
export function namedIdColumns(names: readonly string[]): IdColumns | undefined {
  const left = names.findIndex((name) => ID_NAMES.left.test(plainName(name)));
  const right = names.findIndex((name) => ID_NAMES.right.test(plainName(name)));
  return left === -1 || right === -1 ? undefined : { left, right };
}

export function idColumns({ path, columns }: Table, hasHeader: boolean): IdColumns {
  const named = namedIdColumns(columns);
  if (named !== undefined) {
    return named;
  }

  const candidates = [...columns.entries()]
    .map(([column, name]) => ({ column, name: plainName(name) }))
    .slice(0, 3)
    .filter(({ name }) => !LABEL_NAMES.includes(name));
  const hasCounter = hasHeader && candidates.length === 3 && COUNTER_NAME.test(plainName(columns[0] ?? ''));
  const [left, right] = candidates.slice(hasCounter ? 1 : 0);
  if (left === undefined || right === undefined || right.column !== left.column + 1) {
    throw badInput(
      `${path}: a file of pairs needs two columns of ids, but this one starts with "${columns.slice(0, 3).join('", "')}". ` +
        'Put the two ids first, or name their columns left_id and right_id.',
    );
  }
  return { left: left.column, right: right.column };
}

export function namedLabelColumn(table: Table): number | undefined {
  return LABEL_NAMES.map((name) => columnNamed(table, name)).find((column) => column !== undefined);
}

export function columnNamed({ columns }: Table, name: string): number | undefined {
  const column = columns.map(plainName).indexOf(name);
  return column === -1 ? undefined : column;
}

/** `ltable.id`, `LTable ID` and `ltable_id` are one name. */
function plainName(name: string): string {
  return name.toLowerCase().replace(/[\s._:-]+/g, '_');
}
