import { readHeader } from '../../../core/headers/header.js';
import { badInput } from '../../../core/runtime/errors.js';
import { suggestion } from '../../../core/runtime/suggestion.js';
import { isSameName } from '../../../core/tables/columns.js';
import type { Table } from '../../../core/tables/table.js';
import type { AttributeColumns, ColumnSource } from '../../model/column-source.js';
import { spellingIn } from './choices.js';
import {
  type ColumnChoices,
  type ColumnPlan,
  columnsIn,
  type PlannedAttribute,
  type Wanted,
} from './column-plan.js';
import { fieldOf } from './inference/field.js';
import { sampleFiles } from './inference/sample.js';
import { planColumns } from './plan.js';

/**
 * Finds the attributes in a LEFT whose RIGHT is a site. The right side of each `--map` is an attribute, and so is
 * that of each planned pair.
 */
export async function planOneFile(table: Table, choices: ColumnChoices, wanted: Wanted): Promise<ColumnPlan> {
  const names = wanted.attributes.map(({ name }) => name);
  const mapped = new Map<string, string[]>();
  for (const { left, right } of choices.map) {
    const column = spellingIn(table, left);
    const attribute = names.find((name) => isSameName(name, right));
    if (column === undefined) {
      throw badInput(
        `${table.path}: --map ${left}~${right} names column "${left}", which this file lacks. ${suggestion(left, table.columns)}`,
      );
    }
    if (attribute === undefined) {
      throw badInput(
        `--map ${left}~${right}: "${right}" is not an attribute that the site lets us compare. ${suggestion(right, names)}`,
      );
    }
    mapped.set(attribute, [...(mapped.get(attribute) ?? []), column]);
  }

  // Paired with itself, each column is recognised by its header and its values just as against another file.
  const saved = Object.entries(wanted.columns).map(([name, { left }]) => [name, left] as const);
  const columns = Object.fromEntries(
    [...saved, ...mapped].map(([name, own]): [string, AttributeColumns] => [name, { left: own, right: own }]),
  );
  const id = { left: choices.id?.left, right: choices.id?.left };
  const plan = await planColumns(
    { left: table, right: table },
    { ...choices, id, map: [] },
    { ...wanted, columns },
  );
  const unused = plan.unused.filter(({ side }) => side === 'left');
  const spare = unused.filter(({ reason }) => reason !== 'ignored').map(({ column }) => column);
  const attributes: PlannedAttribute[] = [];
  for (const { attribute, columns: found } of plan.attributes) {
    const isSaved = Object.hasOwn(wanted.columns, attribute.name) && !mapped.has(attribute.name);
    const left =
      attribute.type === 'address' && !isSaved ? await withHouseNumber(table, found.left, spare) : found.left;
    attributes.push({ attribute, columns: { left, right: [attribute.name] } });
  }
  const used = attributes.flatMap((planned) => columnsIn(planned.columns.left));
  return { ids: plan.ids, attributes, unused: unused.filter(({ column }) => !used.includes(column)) };
}

/** A site's streets cannot be seen, but `agent init` puts the house number before them, and so does this. */
async function withHouseNumber(
  table: Table,
  sources: readonly ColumnSource[],
  spare: readonly string[],
): Promise<readonly ColumnSource[]> {
  const number = [...columnsIn(sources), ...spare].find(
    (column) => readHeader(column).role === 'house-number',
  );
  const streets = sources.filter((source) => source !== number);
  const [street] = streets;
  if (number === undefined || typeof street !== 'string' || streets.length > 1) {
    return sources;
  }
  const { left } = await sampleFiles({ left: table, right: table });
  const { traits } = fieldOf(left, [street], readHeader(street), 'street');
  return traits.share('withDigits') < 0.5 ? [{ join: [number, street] }] : streets;
}
