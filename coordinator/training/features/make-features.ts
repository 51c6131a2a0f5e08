import { at } from '../../../core/collections/at.js';
import { isOnMenu } from '../../../core/comparators/comparator.js';
import { JOINED } from '../../../core/comparators/predicate.js';
import { badInput } from '../../../core/runtime/errors.js';
import type { EntityType } from '../../../core/values/entity-type.js';
import { JOINED_ATTRIBUTE, partsOfJoined, withJoined } from '../../model/joined.js';
import { MOST_FEATURES } from '../../model/learned/learned-schema.js';
import { bin, type Binned, unbinned } from './binning.js';
import { defaultFeatures } from './default-features.js';
import type { Examples, Sides } from '../supervised/examples.js';
import { withFrequencies } from './frequencies.js';
import { gradePairs } from './grades.js';
import type { PairSet } from '../supervised/pair-set.js';
import type { FeatureChoice, TrainOptions } from '../supervised/train-options.js';

export interface MadeFeatures {
  /** Without those that are the same for every labelled pair. */
  readonly binned: readonly Binned[];
  readonly offered: number;
  readonly cached: number;
}

export function makeFeatures(examples: Examples, set: PairSet, options: TrainOptions): MadeFeatures {
  const { entity } = examples;
  const choices = choicesFor(entity, options);
  const sides = sidesFor(choices, entity, examples);
  const graded = choices.map(({ attribute, comparator }) => {
    const values = [...sides.left, ...sides.right].flatMap((record) => record.get(attribute) ?? []);
    return unbinned(attribute, withFrequencies(comparator, values));
  });
  const { grades, cached } = gradePairs(graded, sides, set.pairs, options);

  const binned = graded.flatMap((feature, index) => {
    const type = [...entity.attributes, JOINED_ATTRIBUTE].find(
      ({ name }) => name === feature.attribute,
    )?.type;
    const { impute = false } = options;
    return (
      bin(feature, at(grades, index), { labels: set.labels, isLongText: type === 'long-text', impute }) ?? []
    );
  });
  if (binned.length === 0) {
    throw badInput(
      'No feature differs between the labelled pairs. Label more pairs, or compare more columns.',
    );
  }
  return { binned, offered: choices.length, cached };
}

/** With the joined attribute, if a feature uses it. */
export function sidesFor(
  features: readonly { attribute: string }[],
  entity: EntityType,
  { left, right }: Sides,
): Sides {
  if (!features.some(({ attribute }) => attribute === JOINED)) {
    return { left, right };
  }
  const parts = partsOfJoined(entity.attributes);
  return {
    left: left.map((one) => withJoined(one, parts)),
    right: right.map((one) => withJoined(one, parts)),
  };
}

function choicesFor({ attributes }: EntityType, options: TrainOptions): readonly FeatureChoice[] {
  const { features, extraFeatures = [], compareOnly = false } = options;
  const choices = [...(features ?? defaultFeatures(attributes, compareOnly)), ...extraFeatures];
  const reading = choices.find(({ attribute, comparator }) => attribute === JOINED || !isOnMenu(comparator));
  if (compareOnly && reading !== undefined) {
    throw badInput(
      `The feature "${reading.comparator.kind}" of "${reading.attribute}" needs to read a site's values. Remove it, or drop --compare-only.`,
    );
  }
  if (choices.length > MOST_FEATURES) {
    throw badInput(
      `There would be ${choices.length} features, and a model may have ${MOST_FEATURES}. Leave columns out with --ignore, or list features with --features.`,
    );
  }
  return choices;
}
