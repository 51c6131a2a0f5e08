import Type, { type Static } from 'typebox';
import { COMPARATOR_SETTINGS } from '../../../core/comparators/written-comparator.js';
import { CLOSED, COMMON_SETTINGS, MODEL_KEYS } from '../model-schema.js';
import { SIDES } from './definition.js';

const Name = Type.Optional(Type.String());

// A value is checked against its attribute's type as it is read. A rule within a rule is checked when it is
// reached, since the errors of a schema that refers to itself cannot be traced to a line.
const Later = Type.Unknown();
const Several = Type.Array(Later, { minItems: 1 });

const settings = {
  and: Type.Optional(Several),
  or: Type.Optional(Several),
  not: Type.Optional(Later),
  exact: Name,
  fuzzy: Name,
  exactOrNull: Name,
  exactOrAllNull: Name,
  notExact: Name,
  ...COMPARATOR_SETTINGS,
  attribute: Name,
  source: Type.Optional(Type.Enum(['site', 'dataset'])),
  equals: Type.Optional(Later),
  in: Type.Optional(Several),
  notEquals: Type.Optional(Later),
  side: Type.Optional(Type.Enum(SIDES)),
};

export const WrittenRule = Type.Object(settings, CLOSED);
export type WrittenRule = Static<typeof WrittenRule>;

const Group = Type.Object(
  { name: Type.String({ minLength: 1 }), decision: Type.Enum(['match', 'possible']), ...settings },
  CLOSED,
);

export const RulesFile = Type.Object(
  {
    ...COMMON_SETTINGS,
    missing: Type.Optional(Type.Record(Type.String(), Several)),
    rules: Type.Array(Group, { minItems: 1 }),
  },
  CLOSED,
);

export const RULES_KEYS = [
  ...new Set([...[RulesFile, Group].flatMap(({ properties }) => Object.keys(properties)), ...MODEL_KEYS]),
];
