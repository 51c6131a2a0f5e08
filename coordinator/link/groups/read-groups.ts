import { at } from '../../../core/collections/at.js';
import { badInput } from '../../../core/runtime/errors.js';
import { suggestion } from '../../../core/runtime/suggestion.js';
import { findColumn } from '../../../core/tables/columns.js';
import { idReader } from '../../../core/tables/ids.js';
import { BETWEEN_CELL_VALUES, type Table } from '../../../core/tables/table.js';
import type { ColumnChoices, ColumnPlan } from '../columns/column-plan.js';

/** Few enough digits that no sum of them overflows. */
const PLAIN_NUMBER = /^\d{1,18}(\.\d*)?(e[+-]?\d{1,2})?$/i;

/** The user's `--group` and `--frequency`. */
export interface GroupColumns {
  readonly group: string;
  /** Without one, each row counts once. */
  readonly frequency: string | undefined;
}

export interface GroupedRow {
  readonly id: string;
  readonly group: string;
  readonly frequency: number;
}

/** The choices with neither of the two columns compared. */
export function withoutGroupColumns(
  table: Table,
  choices: ColumnChoices,
  columns: GroupColumns,
): ColumnChoices {
  const ignored = Object.values(positionsIn(table, columns)).flatMap((position) =>
    position === undefined ? [] : at(table.columns, position),
  );
  return { ...choices, ignore: [...choices.ignore, ...ignored] };
}

/** The links give LEFT by its groups, so its rows need no ids, and a column named "id" may well be the group. */
export function withoutLeftIds(plan: ColumnPlan): ColumnPlan {
  return { ...plan, ids: { ...plan.ids, left: undefined } };
}

/** Each row has the id that it has in a plan `withoutLeftIds`. */
export async function readGroups(table: Table, columns: GroupColumns): Promise<GroupedRow[]> {
  const positions = positionsIn(table, columns);
  const idOf = idReader(undefined);
  const rows: GroupedRow[] = [];
  for await (const chunk of table.rows()) {
    for (const row of chunk) {
      const place = `${table.path}:${row.line}`;
      const group = at(row.cells, positions.group).trim();
      if (group === '' || group.includes(BETWEEN_CELL_VALUES)) {
        throw badInput(
          `${place}: column "${columns.group}" has ${group === '' ? 'no value' : 'several values'}. Put each row in one group.`,
        );
      }
      const frequency = positions.frequency === undefined ? '1' : at(row.cells, positions.frequency).trim();
      if (!PLAIN_NUMBER.test(frequency)) {
        throw badInput(
          `${place}: column "${columns.frequency ?? ''}" does not hold a frequency. Write a number from 0, such as 1200 or 0.25.`,
        );
      }
      rows.push({ id: idOf(row, rows.length), group, frequency: Number(frequency) });
    }
  }
  return rows;
}

function positionsIn(table: Table, columns: GroupColumns): { group: number; frequency: number | undefined } {
  const find = (flag: string, name: string): number => {
    const position = findColumn(table, name);
    if (position === undefined) {
      throw badInput(
        `${table.path}: ${flag} names column "${name}", which this file lacks. ${suggestion(name, table.columns)}`,
      );
    }
    return position;
  };
  const group = find('--group', columns.group);
  const frequency = columns.frequency === undefined ? undefined : find('--frequency', columns.frequency);
  if (group === frequency) {
    throw badInput(
      `--group and --frequency both name column "${columns.group}". Name two different columns.`,
    );
  }
  return { group, frequency };
}
