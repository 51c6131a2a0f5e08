import { badInput } from '../../../core/runtime/errors.js';
import { checkIgnored, type Choices, resolveChoices } from './choices.js';
import {
  type ColumnChoices,
  type ColumnPlan,
  columnsIn,
  type PlannedAttribute,
  SIDES,
  type Tables,
  type UnusedColumn,
  type Wanted,
} from './column-plan.js';
import { inferAttributes } from './inference/infer.js';
import { findWanted } from './wanted.js';

/** Decides what is compared: the attributes that a model wants, or without one, all that the files share. */
export async function planColumns(
  tables: Tables,
  given: ColumnChoices,
  wanted?: Wanted,
): Promise<ColumnPlan> {
  const choices = resolveChoices(tables, given);
  if (wanted !== undefined) {
    const attributes = await findWanted(tables, choices, wanted);
    const unused = unusedColumns(tables, choices, attributes, [], 'not compared by the model');
    return { ids: choices.ids, attributes, unused };
  }

  const inferred = await inferAttributes(tables, choices);
  const names = inferred.attributes.map(({ attribute }) => attribute.name);
  checkIgnored(tables, choices, names);

  const ignored = inferred.attributes.filter(({ attribute }) => choices.ignores(attribute.name));
  const attributes = inferred.attributes.filter((attribute) => !ignored.includes(attribute));
  const explained = [
    ...inferred.unused,
    ...SIDES.flatMap((side) =>
      ignored.flatMap(({ columns }) =>
        columnsIn(columns[side]).map((column) => ({ side, column, reason: 'ignored' })),
      ),
    ),
  ];
  const unused = unusedColumns(tables, choices, attributes, explained, 'no partner in the other file');
  if (attributes.length === 0) {
    throw nothingPaired(tables, unused);
  }
  return { ids: choices.ids, attributes, unused };
}

function unusedColumns(
  tables: Tables,
  choices: Choices,
  attributes: readonly PlannedAttribute[],
  explained: readonly UnusedColumn[],
  otherwise: string,
): UnusedColumn[] {
  return SIDES.flatMap((side) => {
    const used = new Set(attributes.flatMap(({ columns }) => columnsIn(columns[side])));
    return tables[side].columns
      .filter((column, position) => !used.has(column) && position !== choices.ids[side])
      .map((column) => {
        const known = explained.find((unused) => unused.side === side && unused.column === column);
        const reason = choices.isUsable(side, column) ? (known?.reason ?? otherwise) : 'ignored';
        return { side, column, reason };
      });
  });
}

const MOST_LISTED = 10;

function nothingPaired(tables: Tables, unused: readonly UnusedColumn[]): Error {
  const lists = SIDES.map((side) => {
    const columns = unused.filter((column) => column.side === side);
    const listed = columns.slice(0, MOST_LISTED).map(({ column, reason }) => `"${column}" (${reason})`);
    const rest = columns.length > MOST_LISTED ? `, and ${columns.length - MOST_LISTED} more` : '';
    return `${tables[side].path} has ${listed.join(', ') || 'only its id'}${rest}`;
  });
  return badInput(
    `The two files have no columns to compare: ${lists.join('; ')}. ` +
      'Pair those that hold the same thing with --map LEFT_COLUMN~RIGHT_COLUMN.',
  );
}
