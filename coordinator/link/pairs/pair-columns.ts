import { badInput } from '../../../core/runtime/errors.js';
import type { Table } from '../../../core/tables/table.js';

const ID_NAMES = {
  left: /^(ltable|left|l)_?id$|^(unique_)?id_(left|l)$/,
  right: /^(rtable|right|r)_?id$|^(unique_)?id_(right|r)$/,
};

const LABEL_NAMES = ['label', 'gold', 'is_match', 'match', 'truth'];

/** What dataframes call the row counter that they write before the data. */
const COUNTER_NAME = /^(_id|column_1|unnamed_0)$/;

const SIDE_PREFIXES = { left: /^(left|ltable)[\s._:-]+(?=.)/i, right: /^(right|rtable)[\s._:-]+(?=.)/i };

const ID_LIKE = /(^|_)(id|key|ref)|(id|key|ref)\d*$/;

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

/** The columns named like `left_title` or `ltable_title`, each with the rest of its name. */
export function sideColumns({ columns }: Table, side: keyof IdColumns): { column: number; name: string }[] {
  const prefix = SIDE_PREFIXES[side];
  return columns.flatMap((name, column) =>
    prefix.test(name) ? [{ column, name: name.replace(prefix, '') }] : [],
  );
}

/** Whether each row holds two records and no ids for them, so that a pair goes by its row. */
export function lacksIds(table: Table): boolean {
  const sided = [sideColumns(table, 'left'), sideColumns(table, 'right')];
  if (namedIdColumns(table.columns) !== undefined || sided.some((own) => own.length === 0)) {
    return false;
  }
  const names = table.columns.map(plainName);
  const first = names.filter((name) => !LABEL_NAMES.includes(name) && !COUNTER_NAME.test(name)).slice(0, 2);
  const areTheOnlyOnes = sided.flat().every(({ column }) => first.includes(names[column] ?? ''));
  return !areTheOnlyOnes && !first.every((name) => name !== 'id' && ID_LIKE.test(name));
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
