import Type, { type Static } from 'typebox';
import { MAX_EDITS } from '../../core/comparators/edit-distance.js';
import { ATTRIBUTE_TYPES } from '../../core/values/entity-type.js';

export const MODEL_VERSION = 1;

/** With the enquiry's values of a term-frequency attribute, a comparison's outcomes must fit in 31 bits. */
export const MAX_LEVELS = 14;

const CLOSED = { additionalProperties: false };
const Chance = Type.Number({ exclusiveMinimum: 0, maximum: 1 });
const OpenChance = Type.Number({ exclusiveMinimum: 0, exclusiveMaximum: 1 });

const compare = {
  comparator: Type.Optional(Type.Enum(['exact', 'edit-distance'])),
  max: Type.Optional(Type.Integer({ minimum: 0, maximum: MAX_EDITS })),
  attribute: Type.Optional(Type.String()),
  against: Type.Optional(Type.String()),
};

// Two layers of lists are enough to write any condition, as an `any` of `all`s.
const Compares = Type.Optional(Type.Array(Type.Object(compare, CLOSED), { minItems: 1 }));
const Conditions = Type.Optional(
  Type.Array(Type.Object({ ...compare, all: Compares, any: Compares }, CLOSED), { minItems: 1 }),
);
const Level = Type.Object(
  {
    label: Type.Optional(Type.String({ minLength: 1 })),
    ...compare,
    all: Conditions,
    any: Conditions,
    m: Chance,
    u: Chance,
  },
  CLOSED,
);

const Comparison = Type.Object(
  {
    name: Type.Optional(Type.String({ minLength: 1 })),
    attribute: Type.Optional(Type.String()),
    attributes: Type.Optional(Type.Array(Type.String(), { minItems: 1 })),
    termFrequency: Type.Optional(Type.Boolean()),
    levels: Type.Array(Level, { minItems: 2, maxItems: MAX_LEVELS }),
  },
  CLOSED,
);

const Attribute = Type.Object(
  { type: Type.Enum(ATTRIBUTE_TYPES), placeholders: Type.Optional(Type.Array(Type.String())) },
  CLOSED,
);

const Thresholds = Type.Object({ match: OpenChance, possible: OpenChance }, CLOSED);

export const ModelFile = Type.Object(
  {
    version: Type.Integer(),
    attributes: Type.Record(Type.String(), Attribute, { minProperties: 1 }),
    matcher: Type.Enum(['fellegi-sunter']),
    prior: OpenChance,
    thresholds: Thresholds,
    comparisons: Type.Array(Comparison, { minItems: 1 }),
  },
  CLOSED,
);

/** Read before the rest, which another version may shape differently. */
export const Versioned = Type.Object({ version: Type.Integer() });

export const MODEL_KEYS = [
  ...new Set(
    [ModelFile, Attribute, Thresholds, Comparison, Level].flatMap(({ properties }) =>
      Object.keys(properties),
    ),
  ),
];

export type WrittenComparison = Static<typeof Comparison>;

export interface WrittenCondition extends Omit<Static<typeof Level>, 'label' | 'all' | 'any' | 'm' | 'u'> {
  readonly all?: readonly WrittenCondition[];
  readonly any?: readonly WrittenCondition[];
}
