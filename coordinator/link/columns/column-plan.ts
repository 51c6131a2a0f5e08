import type { Table } from '../../../core/tables/table.js';
import type { Attribute, AttributeType, EntityType } from '../../../core/values/entity-type.js';
import type { AttributeColumns, ColumnSource, Side } from '../../model/column-source.js';
import { INLINE_ENTITY } from '../../model/common-definition.js';

export const SIDES = ['left', 'right'] as const;

export type Tables = Readonly<Record<Side, Table>>;

export interface ColumnPair {
  readonly left: string;
  readonly right: string;
}

/** A file for which none is named has its ids in a column named "id", or goes by row number. */
export type IdColumns = Readonly<Record<Side, string | undefined>>;

/** The user's `--id`, `--map`, `--ignore` and `--type`. */
export interface ColumnChoices {
  readonly id?: IdColumns | undefined;
  readonly map: readonly ColumnPair[];
  readonly ignore: readonly string[];
  readonly types: readonly { readonly column: string; readonly type: AttributeType }[];
}

export interface PlannedAttribute {
  readonly attribute: Attribute;
  readonly columns: AttributeColumns;
}

export interface UnusedColumn {
  readonly side: Side;
  readonly column: string;
  readonly reason: string;
}

/** Which columns of the two files hold what. */
export interface ColumnPlan {
  /** Undefined if rows go by their number. */
  readonly ids: Readonly<Record<Side, number | undefined>>;
  readonly attributes: readonly PlannedAttribute[];
  readonly unused: readonly UnusedColumn[];
}

/** What a given model wants. The `required` attributes must be found; the others are used if they are. */
export interface Wanted {
  readonly attributes: readonly Attribute[];
  readonly required: readonly string[];
  readonly columns: Readonly<Record<string, AttributeColumns>>;
}

/** The entity type of two files that are linked without a model. */
export function entityOf({ attributes }: ColumnPlan): EntityType {
  return { name: INLINE_ENTITY, attributes: attributes.map(({ attribute }) => attribute) };
}

/** As a model keeps them. */
export function columnsOf({ attributes }: ColumnPlan): Record<string, AttributeColumns> {
  return Object.fromEntries(attributes.map(({ attribute, columns }) => [attribute.name, columns]));
}

export function bySide<Value>(valueOf: (side: Side) => Value): Record<Side, Value> {
  return { left: valueOf('left'), right: valueOf('right') };
}

export function otherSide(side: Side): Side {
  return side === 'left' ? 'right' : 'left';
}

export function columnsIn(sources: readonly ColumnSource[]): string[] {
  return sources.flatMap((source) => {
    if (typeof source === 'string') {
      return [source];
    }
    if ('join' in source) {
      return source.join;
    }
    return ['givenNameOf' in source ? source.givenNameOf : source.surnameOf];
  });
}
