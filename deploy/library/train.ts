import { parseFeatures } from '../../coordinator/training/features/features-file.js';
import type { TrainReport } from '../../coordinator/training/labels/train-report.js';
import { LEARNED_MATCHERS } from '../../coordinator/model/learned/definition.js';
import type { TrainOptions as Learning } from '../../coordinator/training/supervised/train-options.js';
import type { WrittenComparator } from '../../core/comparators/written-comparator.js';
import { badInput } from '../../core/runtime/errors.js';
import { suggestion } from '../../core/runtime/suggestion.js';
import { trainFiles, type TrainFilesOptions, USUAL_ERRORS } from '../files/train-files.js';
import { type ColumnOptions, formatOf, type Input, readingOf, sidesOf, sourceOf } from './input.js';
import { type Blocker, blockerFor, type Model, wholeModel } from './model.js';

/** The flags of `matchtree train`. */
export interface TrainOptions
  extends
    ColumnOptions,
    Omit<Learning, 'features' | 'extraFeatures' | 'blocker' | 'cache'>,
    Pick<
      TrainFilesOptions,
      'holdout' | 'nonMatches' | 'absent' | 'sample' | 'cache' | 'vectors' | 'skipUnknown'
    > {
  /** Leave out both if the labels hold the records, as `left_*` and `right_*`. */
  readonly left?: Input;
  readonly right?: Input;
  /** As records: `{ leftId, rightId, label }`. */
  readonly labels?: Input;
  readonly validation?: Input;
  /** Make the labels from `right` instead. */
  readonly noise?: boolean;
  /** Comparators for each `left~right` pair of columns, or for each attribute. */
  readonly features?: Readonly<Record<string, readonly (string | WrittenComparator)[]>>;
  readonly blocker?: Blocker;
  /** How many false and missed matches the report has. */
  readonly errors?: number;
}

export interface TrainResult {
  readonly model: Model;
  readonly report: TrainReport;
}

/** Trains a model on labelled pairs. The work is done on the calling thread. */
export async function train(options: TrainOptions): Promise<TrainResult> {
  checkOptions(options);
  const { right, labels, validation, features, blocker, seed = 1, errors = USUAL_ERRORS } = options;
  const left = options.left ?? (labels === undefined ? right : undefined);
  const { definition, report } = await trainFiles({
    ...options,
    ...readingOf(options),
    sides: sidesOf({ left, right }),
    labels: labels === undefined ? undefined : sourceOf(labels, 'labels'),
    validation: validation === undefined ? undefined : sourceOf(validation, 'validation'),
    formats: {
      left: formatOf(left),
      right: formatOf(right),
      labels: formatOf(labels),
      validation: formatOf(validation),
    },
    features: features && parseFeatures('features', JSON.stringify(features)),
    blocker: typeof blocker === 'object' ? (entity) => blockerFor(blocker, entity) : blocker,
    seed,
    errors,
  });
  return { model: wholeModel(definition), report };
}

function checkOptions(options: TrainOptions): void {
  const { labels, noise = false, matcher, goal } = options;
  if ((labels !== undefined) === noise) {
    throw badInput('Give either "labels", or "noise: true" to make some from "right".');
  }
  if (matcher !== undefined && !LEARNED_MATCHERS.includes(matcher)) {
    throw badInput(
      `"${matcher}" is not a matcher that can be trained. ${suggestion(matcher, LEARNED_MATCHERS)}`,
    );
  }
  const check = (
    name: string,
    value: number | undefined,
    isSound: (value: number) => boolean,
    allowed: string,
  ): void => {
    if (value !== undefined && !isSound(value)) {
      throw badInput(`"${name}" cannot be ${value}. Make it ${allowed}.`);
    }
  };
  for (const name of ['holdout', 'nonMatches'] as const) {
    check(name, options[name], (share) => share > 0 && share < 1, 'above 0 and below 1');
  }
  check('absent', options.absent, (share) => share >= 0 && share < 1, 'at least 0 and below 1');
  for (const [name, least] of [
    ['sample', 1],
    ['folds', 2],
    ['seed', 0],
    ['errors', 0],
  ] as const) {
    check(
      name,
      options[name],
      (count) => Number.isInteger(count) && count >= least,
      `a whole number from ${least}`,
    );
  }
  if (goal?.kind === 'precision') {
    check('goal.least', goal.least, (share) => share > 0 && share <= 1, 'above 0 and at most 1');
  } else if (goal?.kind === 'costs') {
    for (const name of ['falseMatch', 'missedMatch'] as const) {
      check(`goal.${name}`, goal[name], (cost) => cost > 0 && Number.isFinite(cost), 'above 0');
    }
  }
}
