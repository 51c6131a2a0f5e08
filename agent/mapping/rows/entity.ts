import type { Part } from '../dataset.js';
import type { SourceRow } from '../source-row.js';
import type { Expression, Outcome } from './expression.js';

/** A row that is being mapped, or one part of it, with what has been worked out so far. */
export interface Entity {
  readonly row: SourceRow;
  /** The cells that have been parsed, by position. A row's entities share them. */
  readonly values: unknown[];
  readonly part: Part | undefined;
  /** With `each`: the element, and its position from 1. */
  readonly element: unknown;
  readonly position: number;
  /** By attribute. */
  readonly texts: (readonly string[] | undefined)[];
  outcomes: ReadonlyMap<Expression, Outcome> | undefined;
}

export type Getter<Value> = (entity: Entity) => Value;

export function entityOf(
  row: SourceRow,
  values: unknown[],
  part?: Part,
  element?: unknown,
  position = 0,
): Entity {
  return { row, values, part, element, position, texts: [], outcomes: undefined };
}
