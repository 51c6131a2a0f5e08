import type { Comparator } from '../../core/comparators/comparator.js';
import type { DateOrder } from '../../core/values/date.js';
import type { Attribute } from '../../core/values/entity-type.js';

/** A table that a site publishes as an entity type. */
export interface DatasetDefinition {
  readonly name: string;
  /** The name of the entity type. */
  readonly entity: string;
  /** As SQL would name it: `people`, or `crm."Customers"`. */
  readonly table: string;
  /** The column of the table's primary key. Its text is a record's id. */
  readonly key: string;
  readonly attributes: readonly MappedAttribute[];
}

export interface MappedAttribute extends Attribute {
  /** Each column, and each element of an array column, gives the attribute one value. */
  readonly columns: readonly string[];
  /** How to read a date such as 01/02/1980. Without it, such a date is unreadable. */
  readonly dateOrder?: DateOrder | undefined;
  /** The comparators to index, besides `exact`. Any other is still answered, but more slowly. */
  readonly indexed: readonly Comparator[];
}
