// What passes between the coordinator and the process that trains.
import type { TableRow } from '../../../core/tables/table.js';
import type { DateOrder } from '../../../core/values/date.js';
import type { EntityType } from '../../../core/values/entity-type.js';
import type { Match, ModelReference } from '../../api/schemas/matches.js';
import type { Values } from '../../api/schemas/shapes.js';
import type { TrainingProgress, TrainingRequest, TrainingResult } from '../../api/schemas/trainings.js';
import type { NewVersion } from '../registry/stored-model.js';

export interface TrainingPlan extends Omit<TrainingRequest, 'entity'> {
  readonly entity: EntityType;
  readonly compareOnly: boolean;
  /** Null for the default model. */
  readonly oldModel: ModelReference | null;
  /** The least that any site allows an enquiry. */
  readonly mostPredicates: number;
}

/** A record that an enquiry or a job found. */
export interface SavedPair {
  readonly values: Values;
  readonly dateOrder: DateOrder | null;
  readonly site: string;
  readonly dataset: string | null;
  readonly match: Match;
}

export interface ReviewedPair extends SavedPair {
  readonly id: string;
  readonly model: ModelReference;
  readonly isMatch: boolean;
}

export type UploadRole = 'pairs' | 'left' | 'right';

/** It comes in small parts, so that the coordinator never stops for long to write one. */
export type Material =
  | { readonly kind: 'reviews'; readonly pairs: readonly ReviewedPair[] }
  | { readonly kind: 'matches'; readonly pairs: readonly SavedPair[] }
  | {
      readonly kind: 'rows';
      readonly role: UploadRole;
      readonly name: string;
      readonly columns: readonly string[];
      readonly rows: readonly TableRow[];
    };

/** It follows the last of the material. */
export interface Start {
  readonly kind: 'start';
  readonly plan: TrainingPlan;
  readonly author: string;
  readonly old: Pick<NewVersion, 'name' | 'text' | 'entityText'> | null;
}

export interface Fitted {
  readonly version: NewVersion;
  readonly result: TrainingResult;
}

export type Ending =
  ({ readonly kind: 'fitted' } & Fitted) | { readonly kind: 'failed'; readonly error: string };

export type TrainerMessage = Ending | { readonly kind: 'progress'; readonly progress: TrainingProgress };
