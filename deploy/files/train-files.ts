import { openSides } from '../../coordinator/link/columns/sides.js';
import { parseBlocker } from '../../coordinator/training/blocking/parse-blocker.js';
import {
  type ColumnChoices,
  type ColumnPlan,
  columnsOf,
  entityOf,
  type Tables,
} from '../../coordinator/link/columns/column-plan.js';
import { planColumns } from '../../coordinator/link/columns/plan.js';
import type { ValueOptions } from '../../coordinator/link/columns/survey.js';
import { openPairFile, type PairFile } from '../../coordinator/link/pairs/pair-file.js';
import { alignedFeatures } from '../../coordinator/training/features/aligned-features.js';
import { USUAL_SAMPLE } from '../../coordinator/training/labels/down-sample.js';
import { openFeatureCache } from '../../coordinator/training/features/feature-cache.js';
import type { ListedFeatures } from '../../coordinator/training/features/features-file.js';
import { type HeldLabels, holdLabelled, holdNoisy } from '../../coordinator/training/labels/hold-labelled.js';
import { type ExampleOptions, makeExamples } from '../../coordinator/training/labels/make-examples.js';
import { type Reading, surveyTables } from '../../coordinator/training/labels/pair-sources.js';
import { readLabels } from '../../coordinator/training/labels/read-labels.js';
import { reportOn, type TrainReport } from '../../coordinator/training/labels/train-report.js';
import type { Blocker } from '../../coordinator/model/blocking/blocker.js';
import type { Side } from '../../coordinator/model/column-source.js';
import type { LearnedDefinition } from '../../coordinator/model/learned/definition.js';
import type { Examples } from '../../coordinator/training/supervised/examples.js';
import type { TrainOptions } from '../../coordinator/training/supervised/train-options.js';
import { train } from '../../coordinator/training/supervised/train.js';
import { formatCount } from '../../core/format/numbers.js';
import { badInput } from '../../core/runtime/errors.js';
import type { TableSource } from '../../core/tables/record-table.js';
import type { TableOptions } from '../../core/tables/table.js';
import { Random } from '../../core/synthetic/random.js';
import type { EntityType } from '../../core/values/entity-type.js';

export const USUAL_ERRORS = 3;

/** Each use of the seed has its own, so that a change to one does not move the other. */
const STREAMS = { sample: 1, labels: 2 };

export interface TrainFilesOptions
  extends
    Omit<TrainOptions, 'features' | 'extraFeatures' | 'blocker' | 'cache'>,
    Omit<ExampleOptions, 'blocker'> {
  /** Without them, the labels hold the records. */
  readonly sides: Readonly<Record<Side, TableSource>> | undefined;
  /** Without any, they are made from RIGHT by noise. */
  readonly labels: TableSource | undefined;
  readonly validation?: TableSource | undefined;
  readonly columns: ColumnChoices;
  readonly formats: Readonly<Record<Side | 'labels' | 'validation', TableOptions>>;
  readonly values: ValueOptions;
  readonly skipUnknown?: boolean | undefined;
  readonly features?: ListedFeatures | undefined;
  /** As `--blocker` writes one, or `none`. A function is given the attributes once they are known. */
  readonly blocker?: string | ((entity: EntityType) => Blocker) | undefined;
  readonly vectors?: string | undefined;
  /** A folder. */
  readonly cache?: string | undefined;
  readonly seed: number;
  /** How many of each kind to report. */
  readonly errors: number;
  readonly warn: (message: string) => void;
  readonly onPlanned?: ((plan: ColumnPlan) => void) | undefined;
}

export interface TrainedOnFiles {
  readonly definition: LearnedDefinition;
  readonly report: TrainReport;
}

/** Reads the records and their labels in whichever form they come, and trains a model on them. */
export async function trainFiles(options: TrainFilesOptions): Promise<TrainedOnFiles> {
  const { seed, warn } = options;
  const cache = options.cache === undefined ? undefined : await openFeatureCache(options.cache, warn);
  const { plan, labels } = await readInputs(options);
  const entity = entityOf(plan);
  const columns = columnsOf(plan);
  const features = options.features?.choices(plan);
  const { sample } = labels;
  if (sample !== undefined) {
    const part = (side: Side): string =>
      `${formatCount(sample[side].kept)} of ${formatCount(sample[side].rows)}`;
    warn(
      `training on ${part('left')} enquiries and ${part('right')} rows. The blocker will pass more candidates ` +
        'from the whole of RIGHT. For a larger sample, raise --sample.',
    );
  }

  const blocker = blockerFor(options.blocker, entity);
  const random = new Random(seed, STREAMS.labels);
  const made = await makeExamples({ entity, columns }, labels, { ...options, blocker }, random);
  checkBothKinds(made.examples);
  if (made.sampling !== undefined && made.sampling.unusedEnquiries > 0) {
    const { enquiries, unusedEnquiries } = made.sampling;
    warn(
      `training on the matches of ${formatCount(enquiries)} of ${formatCount(enquiries + unusedEnquiries)} ` +
        'enquiries. For more, pass --sample.',
    );
  }
  const extraFeatures =
    options.vectors === undefined ? [] : await alignedFeatures(options.vectors, made.examples);

  const trained = train(made.examples, { ...options, features, extraFeatures, blocker: made.blocker, cache });
  trained.warnings.forEach((warning) => warn(warning));
  return { definition: trained.definition, report: reportOn(trained, made, labels, options.errors) };
}

async function readInputs(options: TrainFilesOptions): Promise<{ plan: ColumnPlan; labels: HeldLabels }> {
  const { sides, formats, sample = USUAL_SAMPLE } = options;
  const tables = sides && (await openSides(sides, formats));
  const files: PairFile[] = [];
  for (const name of ['labels', 'validation'] as const) {
    const source = options[name];
    if (source !== undefined) {
      files.push(await openPairFile(source, formats[name]));
    }
  }
  const reading: Reading = {
    skipUnknown: options.skipUnknown,
    plan: (own) => planFor(own, options),
    values: options.values,
    warn: options.warn,
  };
  const random = new Random(options.seed, STREAMS.sample);

  if (options.labels !== undefined) {
    const labels = await readLabels(tables, files, reading);
    const { plan } = labels.surveyed;
    return { plan, labels: await holdLabelled(entityOf(plan), labels, sample, random) };
  }
  if (tables === undefined || files.length > 0) {
    throw badInput(
      tables === undefined
        ? 'Noise makes its labels from RIGHT. Give that file.'
        : 'Noise takes no labels for validation. Leave them out, or train on them with --labels.',
    );
  }
  const { plan, files: surveyed } = await surveyTables(tables, [], reading);
  return { plan, labels: await holdNoisy(entityOf(plan), surveyed.right, sample, random) };
}

async function planFor(
  tables: Tables,
  { columns, features, onPlanned }: TrainFilesOptions,
): Promise<ColumnPlan> {
  const inferred = await planColumns(tables, columns);
  const unplanned = features?.unplanned(tables, inferred) ?? [];
  const plan =
    unplanned.length === 0
      ? inferred
      : await planColumns(tables, { ...columns, map: [...columns.map, ...unplanned] });
  onPlanned?.(plan);
  return plan;
}

function blockerFor(given: TrainFilesOptions['blocker'], entity: EntityType): TrainOptions['blocker'] {
  if (typeof given !== 'string') {
    return given?.(entity);
  }
  return given === 'none' ? given : parseBlocker(given, entity);
}

function checkBothKinds({ pairs, validation }: Examples): void {
  const kinds = new Set([...pairs, ...validation].map(({ isMatch }) => isMatch));
  if (kinds.size < 2) {
    throw badInput(
      kinds.has(true)
        ? 'There is no non-match to train on, and none can be sampled from so few rows. Give more rows.'
        : 'There is no match to train on. Label some pairs 1, or lower --holdout and --absent.',
    );
  }
}
