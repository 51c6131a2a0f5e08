import Type, { type Static } from 'typebox';
import { MEASURES } from './policy.js';

const CLOSED = { additionalProperties: false };
export const UNLIMITED = 'unlimited';

/** Stands for each attribute that a grant does not name. */
export const OTHERS = '*';

/** What a role gets of anything that it does not mention. Only `unlimited` lifts a limit. */
export const USUAL = {
  mostAlike: 3,
  enquiriesPerMinute: 600,
  perEnquiry: { predicates: 256, candidates: 5000, answers: 50_000, values: 1000, reveals: 10 },
  perDay: { enquiries: 10_000, candidates: 1_000_000, answers: 10_000_000, values: 100_000, reveals: 2000 },
} as const;

/** The most that the protocol can state. */
const HIGHEST_LIMIT = 2 ** 32 - 1;

const Limit = Type.Optional(
  Type.Union([Type.Integer({ minimum: 0, maximum: HIGHEST_LIMIT }), Type.Literal(UNLIMITED)], {
    description: `a whole number from 0 to ${HIGHEST_LIMIT}, or "${UNLIMITED}"`,
  }),
);
const amounts = { predicates: Limit, candidates: Limit, answers: Limit, values: Limit, reveals: Limit };
const WrittenBudgets = Type.Object(
  {
    enquiriesPerMinute: Limit,
    perEnquiry: Type.Optional(Type.Object(amounts, CLOSED)),
    perDay: Type.Optional(Type.Object({ enquiries: Limit, ...amounts }, CLOSED)),
  },
  CLOSED,
);

export const WrittenGrant = Type.Object(
  {
    rows: Type.Optional(Type.String()),
    attributes: Type.Optional(Type.Record(Type.String(), Type.Enum(['none', 'compare', 'read']))),
    reveal: Type.Optional(Type.Array(Type.String())),
    hitOnly: Type.Optional(Type.Boolean()),
    byId: Type.Optional(Type.Boolean()),
    reread: Type.Optional(Type.Boolean()),
    watch: Type.Optional(Type.Boolean()),
    follow: Type.Optional(Type.Array(Type.String())),
    mostAlike: Limit,
  },
  CLOSED,
);

const rules = {
  purpose: Type.Optional(Type.Enum(['required', 'optional'])),
  budgets: Type.Optional(WrittenBudgets),
  datasets: Type.Optional(Type.Record(Type.String(), WrittenGrant)),
};
export const WrittenRole = Type.Object(rules, CLOSED);
const WrittenPartner = Type.Object(
  {
    role: Type.Optional(Type.String()),
    keys: Type.Optional(Type.Array(Type.String())),
    commonNames: Type.Optional(Type.Array(Type.String())),
    expires: Type.Optional(Type.String()),
    revoked: Type.Optional(Type.String()),
    ...rules,
  },
  CLOSED,
);

export const POLICY_SETTINGS = {
  roles: Type.Optional(Type.Record(Type.String(), WrittenRole)),
  partners: Type.Optional(Type.Record(Type.String(), WrittenPartner)),
};

export const POLICY_KEYS = [WrittenPartner, WrittenGrant, WrittenBudgets]
  .flatMap(({ properties }) => Object.keys(properties))
  .concat(MEASURES);

export type WrittenGrant = Static<typeof WrittenGrant>;
export type WrittenRole = Static<typeof WrittenRole>;
export type WrittenPolicy = {
  readonly roles?: Record<string, WrittenRole>;
  readonly partners?: Record<string, Static<typeof WrittenPartner>>;
};
