import Type, { type Static } from 'typebox';
import { isAmong, OVERLAP_KINDS, SPELLING_KINDS } from '../../../core/comparators/kinds.js';
import { COMPARATOR_SETTINGS } from '../../../core/comparators/written-comparator.js';
import type { YamlPath } from '../../../core/runtime/files/yaml-document.js';
import { CLOSED, COMMON_SETTINGS, MODEL_KEYS } from '../model-schema.js';
import { readCommon, type Source } from '../read-common.js';
import { checkAttribute, type Context, readComparatorFor } from '../read-condition.js';
import { NO_MINIMUM, type Term, USUAL_STEPS, type WeightedDefinition } from './definition.js';
import { hasDegrees, stepsOf } from './steps.js';

/** A comparator's `min` is in whole thousandths, so a number of steps must divide 1,000. */
const STEP_COUNTS = [1, 2, 4, 5, 8, 10, 20, 25, 40, 50, 100, 125, 200];

/** Each is a predicate for each value of an enquiry, and a site takes 2,048. */
const MOST_STEPS = 1000;

const SIMILARITY_KINDS = [
  ...SPELLING_KINDS,
  ...OVERLAP_KINDS.filter((kind) => kind !== 'shared'),
  'tf-idf',
  'word-alignment',
];

const WrittenTerm = Type.Object(
  {
    attribute: Type.String(),
    ...COMPARATOR_SETTINGS,
    weight: Type.Number({ exclusiveMinimum: 0, maximum: 1e9 }),
    steps: Type.Optional(Type.Integer()),
    missingAs: Type.Optional(Type.Number({ minimum: 0, maximum: 1 })),
  },
  CLOSED,
);

const WeightedFile = Type.Object(
  { ...COMMON_SETTINGS, terms: Type.Array(WrittenTerm, { minItems: 1 }) },
  CLOSED,
);

export const WEIGHTED_KEYS = [
  ...new Set([
    ...[WeightedFile, WrittenTerm].flatMap(({ properties }) => Object.keys(properties)),
    ...MODEL_KEYS,
  ]),
];

export function readWeighted(source: Source): WeightedDefinition {
  const { document } = source;
  const file = document.read(WeightedFile, WEIGHTED_KEYS);
  const { common, context } = readCommon(file, source);
  if (file.thresholds === undefined) {
    document.report(
      ['matcher'],
      'a weighted mean has no usual threshold. Add "thresholds: { match: 0.7, possible: 0.7 }", with your own numbers.',
    );
  }
  const terms = file.terms.map((written, index) => readTerm(written, ['terms', index], context));
  document.throwIfProblems();

  const steps = terms.flatMap(stepsOf).length;
  if (steps > MOST_STEPS) {
    document.report(
      ['terms'],
      `the terms have ${steps} steps in all, and the limit is ${MOST_STEPS}. Give some a "min", or fewer "steps".`,
    );
  }
  return { ...common, kind: 'weighted-similarities', terms };
}

function readTerm(written: Static<typeof WrittenTerm>, path: YamlPath, context: Context): Term {
  const { document } = context;
  const { attribute, weight, steps = USUAL_STEPS, missingAs = 0, comparator: kind } = written;
  checkAttribute(attribute, [...path, 'attribute'], context);
  if (kind === undefined) {
    document.report(path, 'the term lacks "comparator". Add one, such as "comparator: jaccard".');
  }
  const settings = isAmong(SIMILARITY_KINDS, kind ?? '') ? { min: NO_MINIMUM, ...written } : written;
  const comparator = readComparatorFor(attribute, settings, path, context);

  if (written.steps !== undefined && !hasDegrees(comparator)) {
    document.report([...path, 'steps'], 'this comparator gives only 1 or 0. Remove "steps".');
  } else if (!STEP_COUNTS.includes(steps)) {
    document.report(
      [...path, 'steps'],
      `"steps" cannot be ${steps}. Write one of ${STEP_COUNTS.join(', ')}.`,
    );
  }
  return { attribute, comparator, weight, steps, missingAs };
}
