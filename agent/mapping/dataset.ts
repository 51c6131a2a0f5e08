import pg from 'pg';
import type { Comparator } from '../../core/comparators/comparator.js';
import { keyScheme } from '../../core/comparators/keys/keys.js';
import type { DateOrder } from '../../core/values/date.js';
import type { Attribute } from '../../core/values/entity-type.js';
import type { Rule } from './rule.js';

/** A table that a site publishes as an entity type. It is plain JSON data. */
export interface DatasetDefinition {
  readonly name: string;
  /** The name of the entity type. */
  readonly entity: string;
  readonly label?: string | undefined;
  /** As SQL would name it: `people`, or `crm."Customers"`. */
  readonly table: string;
  /** The column or columns that identify a row. */
  readonly key: string | readonly string[];
  /** The table's database, if it is not the agent's own. It may hold a password. */
  readonly sourceUrl?: string | undefined;
  /** If set, changes are found by reading the table this often, and not by triggers. */
  readonly pollSeconds?: number | undefined;
  /** A filter. No partner sees the other rows. */
  readonly rows?: string | undefined;
  /** If set, a row yields entities for each of these, in place of one. */
  readonly parts?: readonly Part[] | undefined;
  readonly attributes: readonly MappedAttribute[];
  /** Where the settings were written, for errors. */
  readonly places?: Readonly<Record<'table' | 'key' | 'rows', string>> | undefined;
}

export interface MappedAttribute extends Attribute {
  /** Each column or path, and each element of an array there, gives the attribute one value. */
  readonly columns: readonly string[];
  /** In place of `columns`. The first that gives a value counts, and so does each that appends. */
  readonly rules?: readonly Rule[] | undefined;
  /** Nobody asked for it, so the table need not have its column. See `settleDataset`. */
  readonly byDefault?: boolean | undefined;
  /** How to read a date such as 01/02/1980. Without it, such a date is unreadable. */
  readonly dateOrder?: DateOrder | undefined;
  /** Its values are kept exactly as they are written. Such an attribute is never compared. */
  readonly verbatim?: boolean | undefined;
  /** The comparators to index, besides `exact`. Any other is still answered, but more slowly. */
  readonly indexed: readonly Comparator[];
  readonly place?: string | undefined;
}

/** One of the entities in a row, or one list of them. It has a name, or `each`, or both. */
export interface Part {
  readonly name?: string | undefined;
  readonly when?: string | undefined;
  readonly each?: Each | undefined;
  readonly place?: string | undefined;
}

export interface Each {
  /** An array column, or a path to a list in a JSON column. */
  readonly list: string;
  /** What rules and filters call the element. */
  readonly as: string;
  /** The path that tells a row's elements apart. Without it, their positions do. */
  readonly key?: string | undefined;
}

export const USUAL_POLL_SECONDS = 60;

export function keyColumnsOf({ key }: Pick<DatasetDefinition, 'key'>): readonly string[] {
  return typeof key === 'string' ? [key] : key;
}

/** What decides the content of the dataset's index, as JSON. It holds no password and no line number. */
export function mappingIdentity(dataset: DatasetDefinition): unknown {
  return {
    database: dataset.sourceUrl === undefined ? undefined : databaseOf(dataset.sourceUrl),
    table: dataset.table,
    key: keyColumnsOf(dataset),
    rows: dataset.rows,
    parts: dataset.parts?.map(withoutPlace),
    attributes: dataset.attributes.map((attribute, number) => ({
      ...withoutPlace(attribute),
      byDefault: undefined,
      rules: attribute.rules?.map(withoutPlace),
      // Two lists of comparators that need the same keys make the same index.
      indexed: keyScheme(number, attribute.type, attribute.indexed),
    })),
  };
}

function withoutPlace(setting: { readonly place?: string | undefined }): object {
  return { ...setting, place: undefined };
}

/** The role counts, because row-level security can show two roles different rows. */
function databaseOf(url: string): unknown {
  const { user, host, port, database } = new pg.Client({ connectionString: url });
  return { user, host, port, database };
}
