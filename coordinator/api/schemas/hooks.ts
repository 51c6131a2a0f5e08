import Type, { type Static } from 'typebox';
import { FilterText } from './entities.js';
import { Actor, CLOSED, Count, Id, Moment, Name, Nullable, PAGE_QUERY, Word } from './shapes.js';

export const USUAL_TIMEOUT_MS = 5000;

export const HookEvent = Word(['before-merge', 'merge', 'split', 'hit']);
export type HookEvent = Static<typeof HookEvent>;

export const Hook = Type.Object(
  {
    id: Id,
    name: Type.String(),
    event: HookEvent,
    enabled: Type.Boolean(),
    url: Nullable(Type.String()),
    timeoutMs: Nullable(Type.Integer()),
    refuseIf: Nullable(Type.String()),
    reason: Nullable(Type.String()),
    by: Actor,
    createdAt: Moment,
    pending: Count,
    failed: Count,
  },
  { title: 'Hook' },
);
export type Hook = Static<typeof Hook>;

export const NewHook = Type.Object(
  {
    name: Name,
    event: HookEvent,
    url: Type.Optional(Type.String({ maxLength: 2000 })),
    timeoutMs: Type.Optional(
      Type.Integer({ minimum: 100, maximum: 30_000, description: `${USUAL_TIMEOUT_MS} if absent.` }),
    ),
    refuseIf: Type.Optional(FilterText),
    reason: Type.Optional(
      Type.String({ minLength: 1, maxLength: 500, description: 'What a refused user is told.' }),
    ),
  },
  {
    ...CLOSED,
    title: 'NewHook',
    description: 'It has a `url`. One for `before-merge` may have `refuseIf` and `reason` instead.',
  },
);
export type NewHook = Static<typeof NewHook>;

export const CreatedHook = Type.Object(
  { hook: Hook, secret: Nullable(Type.String(), "A webhook's signing key. It is shown this once.") },
  { title: 'CreatedHook' },
);
export type CreatedHook = Static<typeof CreatedHook>;

export const HookChange = Type.Object({ enabled: Type.Boolean() }, CLOSED);

const DeliveryState = Word(['pending', 'delivered', 'failed']);

export const Delivery = Type.Object(
  {
    id: Id,
    event: HookEvent,
    createdAt: Moment,
    state: DeliveryState,
    attempts: Count,
    lastAttemptAt: Nullable(Moment),
    nextAttemptAt: Nullable(Moment),
    problem: Nullable(Type.String()),
  },
  { title: 'Delivery' },
);
export type Delivery = Static<typeof Delivery>;

export const DeliveryQuery = Type.Object({ ...PAGE_QUERY, state: Type.Optional(DeliveryState) }, CLOSED);
export type DeliveryQuery = Static<typeof DeliveryQuery>;
