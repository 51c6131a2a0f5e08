import Type, { type Static, type TArray, type TNumber } from 'typebox';
import { COMPARATOR_SETTINGS } from '../../../core/comparators/written-comparator.js';
import { MOST_CUTS } from '../cuts.js';
import { CLOSED, COMMON_SETTINGS, MODEL_KEYS, OpenChance } from '../model-schema.js';
import { TERMS_FOR_EACH_SIDE } from './leads.js';

/** Each makes predicates for every enquiry. */
export const MOST_FEATURES = 200;

const Feature = Type.Object(
  {
    attribute: Type.String(),
    ...COMPARATOR_SETTINGS,
    /** The name of an entry of `tables`, which has the comparator's large settings. */
    table: Type.Optional(Type.String()),
    cuts: Type.Optional(Type.Array(Type.Number(), { minItems: 1, maxItems: MOST_CUTS })),
    missingAs: Type.Optional(Type.Integer({ minimum: 0 })),
  },
  CLOSED,
);

const WEIGHTS = { bias: Type.Number(), score: Type.Number() };
const leadsOf = (terms: number): TArray<TNumber> =>
  Type.Array(Type.Number(), { minItems: terms, maxItems: terms });

const Rank = Type.Object(
  {
    floor: OpenChance,
    feature: Type.Integer({ minimum: 0 }),
    alone: Type.Object({ ...WEIGHTS, leads: leadsOf(TERMS_FOR_EACH_SIDE) }, CLOSED),
    batch: Type.Optional(Type.Object({ ...WEIGHTS, leads: leadsOf(2 * TERMS_FOR_EACH_SIDE) }, CLOSED)),
  },
  CLOSED,
);

// The classifier and the tables are JSON in a text, which is read a hundred times faster than so much YAML.
export const LearnedFile = Type.Object(
  {
    ...COMMON_SETTINGS,
    features: Type.Array(Feature, { minItems: 1, maxItems: MOST_FEATURES }),
    rank: Type.Optional(Rank),
    classifier: Type.String(),
    tables: Type.Optional(Type.Record(Type.String(), Type.String())),
  },
  CLOSED,
);

export const LEARNED_KEYS = [
  ...MODEL_KEYS,
  ...[LearnedFile, Feature, Rank].flatMap(({ properties }) => Object.keys(properties)),
];

export type WrittenFeature = Static<typeof Feature>;
