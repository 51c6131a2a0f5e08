import {
  type ColumnChoices,
  type ColumnPlan,
  columnsOf,
} from '../../coordinator/link/columns/column-plan.js';
import { planOneFile } from '../../coordinator/link/columns/plan-one-file.js';
import { surveyFile, type ValueOptions } from '../../coordinator/link/columns/survey.js';
import { describedEntity } from '../../coordinator/federation/described-entity.js';
import type { Site } from '../../coordinator/federation/site.js';
import { recordsOf, wantedBy } from '../../coordinator/link/settle-model.js';
import { INLINE_ENTITY } from '../../coordinator/model/common-definition.js';
import { isFellegiSunter, matcherOf } from '../../coordinator/model/model.js';
import type { Draft } from '../../coordinator/model/parse-model.js';
import { chooseDataset } from '../../coordinator/federation/client/choose-dataset.js';
import {
  type AcrossOptions,
  atSite,
  comparableIn,
  trainAcross,
  type TrainedAcross,
} from '../../coordinator/training/across/train-across.js';
import { badInput, MatchtreeError } from '../../core/runtime/errors.js';
import { openTable } from '../../core/tables/open-table.js';
import type { TableOptions } from '../../core/tables/table.js';
import type { Dataset, DescribeResponse } from '../../proto/generated/matchtree/v1/agent.js';

export interface TrainAtSiteOptions extends Omit<AcrossOptions, 'draft' | 'dataset'> {
  /** Needed only if the site publishes several. */
  readonly dataset: string | undefined;
  readonly draft: Draft | undefined;
  readonly columns: ColumnChoices;
  readonly format: TableOptions;
  readonly values: ValueOptions;
  readonly warn: (message: string) => void;
  readonly onColumns: (plan: ColumnPlan) => void;
}

/** Trains across organisations with a file as our side. */
export async function trainAtSite(
  site: Site,
  left: string,
  options: TrainAtSiteOptions,
): Promise<TrainedAcross> {
  const draft = toLearn(options.draft);
  const table = await openTable(left, options.format);
  const dataset = await atSite(site, async () =>
    datasetOf(await site.describe(Date.now() + options.timeoutMs, options.cost), options.dataset),
  );

  const named = options.draft?.definition.entity.name ?? INLINE_ENTITY;
  if (named !== INLINE_ENTITY && named !== dataset.entity) {
    throw badInput(
      `The model is for "${named}", but ${site.name} publishes "${dataset.name}" as "${dataset.entity}". Change the model's entity type, or leave out --model.`,
    );
  }
  const entity = options.draft?.definition.entity ?? describedEntity(dataset, [], []);
  const comparable = comparableIn(dataset);
  const wanted =
    options.draft === undefined || draft === undefined
      ? {
          attributes: entity.attributes.filter(({ name }) => comparable.has(name)),
          required: [],
          columns: options.draft?.definition.columns ?? {},
        }
      : wantedBy(options.draft);
  if (wanted.attributes.length === 0) {
    throw new MatchtreeError(
      'incomplete',
      `${site.name} lets us compare no attribute of "${dataset.name}", so nothing was learned. Ask the site's administrator.`,
    );
  }
  const plan = await planOneFile(table, options.columns, wanted);
  options.onColumns(plan);
  const file = await surveyFile(table, plan, 'left', options.values);
  file.warnings.forEach((warning) => options.warn(warning));

  const trained = await trainAcross(site, entity, recordsOf(entity, file), {
    ...options,
    draft,
    dataset: dataset.name,
  });
  return { ...trained, definition: { ...trained.definition, columns: columnsOf(plan) } };
}

/** Undefined if the whole model is to be learned. */
function toLearn(draft: Draft | undefined): AcrossOptions['draft'] {
  if (draft === undefined || draft.isDefault) {
    return undefined;
  }
  const { definition, unknowns } = draft;
  if (!isFellegiSunter(definition)) {
    throw badInput(
      `--model: its matcher is ${matcherOf(definition)}, and only fellegi-sunter can be trained without the site's values. Leave out --model.`,
    );
  }
  if (unknowns === undefined) {
    throw badInput(
      '--model: every number is given, so there is none to learn. Write "learn" for some of them.',
    );
  }
  return { definition, unknowns };
}

/** To name the wrong dataset is the user's mistake, whereas to be shown none is the site's refusal. */
function datasetOf(description: DescribeResponse, name: string | undefined): Dataset {
  try {
    return chooseDataset(description, name, { name: INLINE_ENTITY, attributes: [] });
  } catch (error) {
    const { length } = description.datasets.filter((one) => name === undefined || one.name === name);
    const isMisnamed = description.datasets.length > 0 && length !== 1;
    throw isMisnamed && error instanceof MatchtreeError ? badInput(error.message, error) : error;
  }
}
