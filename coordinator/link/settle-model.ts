import type { EntityType } from '../../core/values/entity-type.js';
import { type ColumnPlan, columnsOf, entityOf, type Wanted } from './columns/column-plan.js';
import type { SurveyedFile } from './columns/survey.js';
import type { Side } from '../model/column-source.js';
import { defaultComparisons } from '../model/fellegi-sunter/default-model.js';
import { comparedAttributes, isFellegiSunter, type ModelDefinition, modelOf } from '../model/model.js';
import type { Draft } from '../model/parse-model.js';
import {
  type Learned,
  learnModel,
  type LearnOptions,
  learnUnknowns,
} from '../training/unsupervised/learn.js';
import type { Records } from '../training/unsupervised/pair-sample.js';
import { normalisedValues } from './file-records.js';

export type TrainingOptions = Omit<LearnOptions, Side>;

export interface SettledModel {
  readonly definition: ModelDefinition;
  /** Undefined if the model was given whole. */
  readonly training: Omit<Learned, 'definition'> | undefined;
}

export function wantedBy({ definition, isDefault }: Draft): Wanted {
  const { entity, columns } = definition;
  return {
    attributes: entity.attributes,
    required: isDefault ? [] : comparedAttributes(modelOf(definition)),
    columns,
  };
}

/** The model to link two files with: the given one, with whatever it leaves open learned from them, or all of it. */
export async function settleModel(
  draft: Draft | undefined,
  plan: ColumnPlan,
  files: Readonly<Record<Side, SurveyedFile>>,
  options: TrainingOptions,
): Promise<SettledModel> {
  const columns = columnsOf(plan);
  const entity = draft?.definition.entity ?? entityOf(plan);
  const learning = { ...options, left: recordsOf(entity, files.left), right: recordsOf(entity, files.right) };
  const settled = ({ definition, ...training }: Learned): SettledModel => ({ definition, training });

  if (draft === undefined) {
    return settled(await learnModel({ entity, columns }, learning));
  }
  if (!isFellegiSunter(draft.definition)) {
    return { definition: { ...draft.definition, columns }, training: undefined };
  }
  // A saved model must have each attribute that it compares, so a default one covers just those that were found.
  const comparisons = draft.isDefault
    ? defaultComparisons(files.left.attributes)
    : draft.definition.comparisons;
  const definition = { ...draft.definition, columns, comparisons };
  return draft.unknowns === undefined
    ? { definition, training: undefined }
    : settled(await learnUnknowns(definition, draft.unknowns, learning));
}

export function recordsOf(entity: EntityType, file: SurveyedFile): Records {
  return async function* () {
    for await (const records of file.records()) {
      yield records.map((record) => {
        const values = normalisedValues(entity, file, record);
        return entity.attributes.map(({ name }) => values.get(name) ?? []);
      });
    }
  };
}
