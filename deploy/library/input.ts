import type { ColumnChoices } from '../../coordinator/link/columns/column-plan.js';
import type { ValueOptions } from '../../coordinator/link/columns/survey.js';
import type { Side } from '../../coordinator/model/column-source.js';
import { badInput } from '../../core/runtime/errors.js';
import { tableOfRecords, type TableSource } from '../../core/tables/record-table.js';
import type { TableOptions } from '../../core/tables/table.js';
import type { AttributeType } from '../../core/values/entity-type.js';

/** The path of a file, the same with how to read it, or plain records, whose properties are the columns. */
export type Input = string | (TableOptions & { readonly path: string }) | readonly object[];

/** The column flags of the commands. */
export interface ColumnOptions extends ValueOptions {
  /** By default a column named `id`, else the row's number from 1. */
  readonly id?: string | Readonly<Partial<Record<Side, string>>>;
  /** Columns that hold the same thing. */
  readonly map?: readonly Readonly<Record<Side, string>>[];
  readonly ignore?: readonly string[];
  readonly types?: Readonly<Record<string, AttributeType>>;
  /** Is told what was guessed or skipped. The library prints nothing. */
  readonly onWarning?: (message: string) => void;
}

/** `name` is what messages call an array of records. */
export function sourceOf(input: Input, name: string): TableSource {
  if (typeof input === 'string') {
    return input;
  }
  return 'path' in input ? input.path : tableOfRecords(name, input);
}

export function formatOf(input: Input | undefined): TableOptions {
  return typeof input === 'object' && 'path' in input ? input : {};
}

export function sidesOf({
  left,
  right,
}: Partial<Record<Side, Input>>): Record<Side, TableSource> | undefined {
  if (left !== undefined && right !== undefined) {
    return { left: sourceOf(left, 'left'), right: sourceOf(right, 'right') };
  }
  if (left !== right) {
    throw badInput('Give both "left" and "right", or neither if the pairs hold the records.');
  }
  return undefined;
}

export function readingOf(options: ColumnOptions): {
  readonly columns: ColumnChoices;
  readonly values: ValueOptions;
  readonly warn: (message: string) => void;
} {
  const { id, map = [], ignore = [], types = {}, onWarning } = options;
  return {
    columns: {
      id: typeof id === 'string' ? { left: id, right: id } : id && { left: id.left, right: id.right },
      map,
      ignore,
      types: Object.entries(types).map(([column, type]) => ({ column, type })),
    },
    values: options,
    warn: (message) => onWarning?.(message),
  };
}
