import { groupBy } from '../../core/collections/group-by.js';
import { type ColumnPlan, SIDES } from '../../coordinator/link/columns/column-plan.js';
import { describeSources } from '../../coordinator/link/columns/describe.js';
import { describeCompanions, describeOrigin } from '../../coordinator/link/describe-model.js';
import type { Side } from '../../coordinator/model/column-source.js';
import { isFellegiSunter } from '../../coordinator/model/model.js';
import type { SettledModel } from '../../coordinator/link/settle-model.js';
import { formatTable } from './table.js';

export function formatPlan({ attributes, unused }: ColumnPlan): string {
  const rows = attributes.map(({ attribute, columns }) => [
    describeSources(columns.left),
    describeSources(columns.right),
    attribute.type.replace('-', ' '),
  ]);
  const leftOut = Array.from(
    groupBy(unused, ({ reason }) => reason),
    ([reason, columns]) =>
      `Not compared (${reason}): ${[...new Set(columns.map(({ column }) => column))].join(', ')}`,
  );
  return [
    ...formatTable([['LEFT', 'RIGHT', 'compared as'], ...rows], 'lll'),
    ...leftOut,
    'To correct this, use --map, --ignore or --type.',
  ].join('\n');
}

/** A row number is easily taken for a customer's number, or an id that is a small number for a row's. */
export function formatNumbering(
  { ids }: ColumnPlan,
  givenBy: 'The links give' | 'The pairs are taken to give',
  sides: readonly Side[] = SIDES,
): string | undefined {
  const numbered = sides.filter((side) => ids[side] === undefined).map((side) => side.toUpperCase());
  return numbered.length === 0
    ? undefined
    : `${givenBy} the rows of ${numbered.join(' and ')} by number, with the first record as 1. ` +
        'For ids from a column, pass --id COLUMN or --id LEFT_COLUMN~RIGHT_COLUMN.';
}

export function formatTraining(model: SettledModel): string {
  const { definition } = model;
  if (!isFellegiSunter(definition)) {
    return describeOrigin(model);
  }
  const travelling = definition.comparisons
    .filter(({ travelsWith }) => travelsWith.length > 0)
    .map(
      (comparison) => `  ${comparison.name} with ${describeCompanions(definition, comparison).join(', or ')}`,
    );
  const heading = travelling.length > 0 ? ['These are taken to travel together, and are counted once:'] : [];
  return [describeOrigin(model), ...heading, ...travelling].join('\n');
}
