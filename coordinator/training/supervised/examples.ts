import type { EntityType, NormalisedRecord } from '../../../core/values/entity-type.js';
import type { CommonDefinition } from '../../model/common-definition.js';

/** Positions in `left` and `right`. No matcher sees them, nor any id. */
export interface Pair {
  readonly left: number;
  readonly right: number;
}

export interface LabelledPair extends Pair {
  readonly isMatch: boolean;
}

/** The enquiries, and the rows that they are put to. */
export interface Sides {
  readonly left: readonly NormalisedRecord[];
  readonly right: readonly NormalisedRecord[];
}

/** What a model is trained on. */
export interface Examples extends Sides {
  readonly entity: EntityType;
  readonly columns: CommonDefinition['columns'];
  readonly pairs: readonly LabelledPair[];
  /** They too choose the matcher and the threshold, and the final model is fitted on both lists. */
  readonly validation: readonly LabelledPair[];
  /** True matches that are hidden from their enquiries, so that those have none. They are in neither list. */
  readonly removed: readonly Pair[];
  /** False if the records came only as labelled pairs. There is then nothing to block, and no rivals to rank. */
  readonly areTables: boolean;
}
