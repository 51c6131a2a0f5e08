import Type, { type Static, type TObject, type TProperties, type TUnsafe } from 'typebox';
import { COMPARATOR_SETTINGS } from '../../../core/comparators/written-comparator.js';
import { WrittenSecret } from '../../../core/runtime/files/secret.js';
import { LETTER_CASES, NAME_PARTS } from '../rule.js';

const CLOSED = { additionalProperties: false };
const DAY_SECONDS = 86_400;

// These list their types, and are not unions: a union's error complains of every branch that was not meant.
const Text = Type.String({ minLength: 1 });
const Names = Type.Unsafe<string | string[]>({
  type: ['string', 'array'],
  items: Text,
  minItems: 1,
  uniqueItems: true,
});
const TextOrNull = Type.Unsafe<string | null>({ type: ['string', 'null'] });

/** An attribute's mapping: its settings, or just its columns, or yes or no. */
export type Shorthand<Settings> = Settings | string | string[] | boolean | null;

function shorthandOr<Properties extends TProperties>(
  properties: Properties,
): TUnsafe<Shorthand<Static<TObject<Properties>>>> {
  const type = ['string', 'array', 'object', 'boolean', 'null'];
  return Type.Unsafe({ type, items: Text, minItems: 1, properties, ...CLOSED });
}

const WrittenStep = Type.Object(
  {
    when: Type.Optional(Text),
    replace: Type.Optional(Text),
    with: Type.Optional(Type.String()),
    keep: Type.Optional(Text),
    set: Type.Optional(Type.String()),
    case: Type.Optional(Type.Enum(LETTER_CASES)),
  },
  CLOSED,
);

const RULE = {
  when: Type.Optional(Text),
  constant: Type.Optional(Text),
  expression: Type.Optional(Text),
  column: Type.Optional(Names),
  split: Type.Optional(Text),
  cleanse: Type.Optional(Type.Array(WrittenStep)),
  take: Type.Optional(Type.Enum(NAME_PARTS)),
  lookup: Type.Optional(Type.Record(Type.String(), TextOrNull)),
  otherwise: Type.Optional(TextOrNull),
  drop: Type.Optional(Text),
  append: Type.Optional(Type.Boolean()),
};

const FILLING = { ...RULE, rules: Type.Optional(Type.Array(Type.Object(RULE, CLOSED), { minItems: 1 })) };

const DateOrder = Type.Optional(Type.Enum(['dmy', 'mdy']));

const READING = {
  placeholders: Type.Optional(Type.Array(Type.String())),
  dateOrder: DateOrder,
  region: Type.Optional(Text),
  index: Type.Optional(Type.Array(Type.Object(COMPARATOR_SETTINGS, CLOSED))),
};

const EACH = { each: Type.Optional(Text), as: Type.Optional(Text), partKey: Type.Optional(Text) };

const WrittenPart = Type.Object(
  { ...EACH, when: Type.Optional(Text), attributes: Type.Record(Type.String(), shorthandOr(FILLING)) },
  CLOSED,
);

/** A dataset as agent.yaml writes it. */
export const WrittenDataset = Type.Object(
  {
    entity: Text,
    table: Text,
    key: Names,
    source: Type.Optional(WrittenSecret),
    pollSeconds: Type.Optional(Type.Number({ exclusiveMinimum: 0, maximum: DAY_SECONDS })),
    rows: Type.Optional(Text),
    sameNames: Type.Optional(Type.Boolean()),
    dateOrder: DateOrder,
    ...EACH,
    attributes: Type.Optional(Type.Record(Type.String(), shorthandOr({ ...FILLING, ...READING }))),
    parts: Type.Optional(Type.Record(Type.String(), WrittenPart, { minProperties: 1 })),
  },
  CLOSED,
);

export const DATASET_KEYS: readonly string[] = [
  ...new Set(
    [WrittenDataset.properties, FILLING, READING, WrittenStep.properties, COMPARATOR_SETTINGS].flatMap(
      (settings) => Object.keys(settings),
    ),
  ),
];

export type WrittenDataset = Static<typeof WrittenDataset>;
export type WrittenStep = Static<typeof WrittenStep>;
export type WrittenRule = Static<TObject<typeof RULE>>;
export type WrittenFilling = Static<TObject<typeof FILLING>>;
export type WrittenReading = Static<TObject<typeof READING>>;
export type WrittenEach = Static<TObject<typeof EACH>>;
export type WrittenMapping = Shorthand<WrittenFilling & WrittenReading>;
