import Type, { type Static, type TObject } from 'typebox';
import { WrittenAttribute, WrittenAttributes } from '../../core/entities/written-attributes.js';
import { COMPARATOR_SETTINGS } from '../../core/comparators/written-comparator.js';
import { MOST_PICKED } from './blocking/blocker.js';

export const MODEL_VERSION = 1;

/** With the enquiry's values of a term-frequency attribute, a comparison's outcomes must fit in 31 bits. */
export const MAX_LEVELS = 14;

export const CLOSED = { additionalProperties: false };
const Chance = Type.Number({ exclusiveMinimum: 0, maximum: 1 });
export const OpenChance = Type.Number({ exclusiveMinimum: 0, exclusiveMaximum: 1 });
const Names = Type.Array(Type.String(), { minItems: 1 });

/** A number or a word. It is checked as it is read, where the message can be plainer than a schema's. */
const NumberOrWord = Type.Unknown();

const single = {
  ...COMPARATOR_SETTINGS,
  attribute: Type.Optional(Type.String()),
  against: Type.Optional(Type.String()),
  swapped: Type.Optional(Type.Array(Type.String(), { minItems: 2, maxItems: 2 })),
  oneValue: Type.Optional(Names),
};

// Two layers of lists are enough to write any condition, as an `any` of `all`s.
const Single = Type.Object(single, CLOSED);
const Singles = Type.Optional(Type.Array(Single, { minItems: 1 }));
const Conditions = Type.Optional(
  Type.Array(Type.Object({ ...single, all: Singles, any: Singles }, CLOSED), { minItems: 1 }),
);
const Level = Type.Object(
  {
    label: Type.Optional(Type.String({ minLength: 1 })),
    ...single,
    all: Conditions,
    any: Conditions,
    m: NumberOrWord,
    u: NumberOrWord,
    together: Type.Optional(Type.Object({ m: Chance, u: Chance }, CLOSED)),
  },
  CLOSED,
);

const Companion = Type.Union([Type.String(), Names], {
  description: "a comparison's name, or a list of names",
});

const Comparison = Type.Object(
  {
    name: Type.Optional(Type.String({ minLength: 1 })),
    attribute: Type.Optional(Type.String()),
    attributes: Type.Optional(Names),
    termFrequency: Type.Optional(Type.Boolean()),
    travelsWith: Type.Optional(Type.Array(Companion, { minItems: 1 })),
    agreeing: Type.Optional(Type.Integer({ minimum: 1 })),
    levels: Type.Array(Level, { minItems: 2, maxItems: MAX_LEVELS }),
  },
  CLOSED,
);

const Source = Type.Union([
  Type.String(),
  Type.Object({ join: Names }, CLOSED),
  Type.Object({ givenNameOf: Type.String() }, CLOSED),
  Type.Object({ surnameOf: Type.String() }, CLOSED),
]);
const Sources = Type.Union([Source, Type.Array(Source, { minItems: 1 })], {
  description:
    "a column's name, { join: [COLUMNS] }, { givenNameOf: COLUMN }, { surnameOf: COLUMN }, or a list of these",
});
const Columns = Type.Object({ left: Sources, right: Sources }, CLOSED);

const Thresholds = Type.Object({ match: OpenChance, possible: OpenChance }, CLOSED);

const Blocker = Type.Object(
  {
    equal: Type.Optional(
      Type.Union([Type.String(), Names], { description: "an attribute's name, or a list of names" }),
    ),
    shared: Type.Optional(Type.String()),
    rule: Type.Optional(Type.Object({ ...single, all: Conditions, any: Conditions }, CLOSED)),
    topK: Type.Optional(Type.String()),
    sortedNeighbourhood: Type.Optional(Type.String()),
    min: COMPARATOR_SETTINGS.min,
    tokens: COMPARATOR_SETTINGS.tokens,
    k: Type.Optional(Type.Integer({ minimum: 1, maximum: MOST_PICKED / 2 })),
    window: Type.Optional(Type.Integer({ minimum: 1, maximum: MOST_PICKED / 4 })),
  },
  CLOSED,
);
export const Blockers = Type.Array(Blocker, { minItems: 1 });
export type WrittenBlocker = Static<typeof Blocker>;

const Blocking = Type.Object(
  { recall: Type.Optional(Type.Number({ minimum: 0, maximum: 1 })), keep: Blockers },
  CLOSED,
);

/** The settings of every kind of model file. */
export const COMMON_SETTINGS = {
  version: Type.Integer(),
  entity: Type.Optional(Type.String({ minLength: 1 })),
  attributes: Type.Optional(WrittenAttributes),
  columns: Type.Optional(Type.Record(Type.String(), Columns)),
  matcher: Type.Optional(Type.String()),
  thresholds: Type.Optional(Thresholds),
  blocker: Type.Optional(Blocking),
};
export type WrittenCommon = Static<TObject<typeof COMMON_SETTINGS>>;

export const ModelFile = Type.Object(
  {
    ...COMMON_SETTINGS,
    prior: Type.Optional(NumberOrWord),
    u: Type.Optional(Type.Enum(['site'])),
    comparisons: Type.Optional(Type.Array(Comparison, { minItems: 1 })),
  },
  CLOSED,
);

export const MODEL_KEYS = [
  ...new Set(
    [ModelFile, WrittenAttribute, Columns, Thresholds, Blocking, Blocker, Comparison, Level].flatMap(
      ({ properties }) => Object.keys(properties),
    ),
  ),
];

export type WrittenModel = Static<typeof ModelFile>;
export type WrittenComparison = Static<typeof Comparison>;

export interface WrittenCondition extends Static<typeof Single> {
  readonly all?: readonly WrittenCondition[];
  readonly any?: readonly WrittenCondition[];
}
