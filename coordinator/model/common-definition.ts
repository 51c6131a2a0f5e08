import type { EntityType } from '../../core/values/entity-type.js';
import type { Blocker } from './blocking/blocker.js';
import type { AttributeColumns } from './column-source.js';

/** The name of an entity type that a model spells out for itself. */
export const INLINE_ENTITY = 'record';

export interface Thresholds {
  readonly match: number;
  readonly possible: number;
}

export const DEFAULT_THRESHOLDS: Thresholds = { match: 0.9, possible: 0.3 };

/** What a model has whatever its matcher. */
export interface CommonDefinition {
  readonly entity: EntityType;
  /** Where `link` finds the attributes that are not simply the columns of their names. */
  readonly columns: Readonly<Record<string, AttributeColumns>>;
  readonly thresholds: Thresholds;
  /** A pair that does not pass it is a non-match, whatever the matcher would say. */
  readonly blocker?: Blocker | undefined;
  /** The share of the known matches that passed it in training. */
  readonly blockerRecall?: number | undefined;
}
