import Type, { type Static } from 'typebox';
import { EntitySummary } from './entities.js';
import { Completeness } from './matches.js';
import { Actor, CLOSED, Count, Id, Moment, Name, Nullable, PAGE_QUERY, Purpose, Values } from './shapes.js';

const DATE = { maxLength: 10, description: 'An ISO date, or its year and month, or its year.' };

export const Relation = Type.Object(
  {
    id: Id,
    type: Type.String(),
    directed: Type.Boolean(),
    from: EntitySummary,
    to: EntitySummary,
    attributes: Values,
    start: Nullable(Type.String()),
    end: Nullable(Type.String()),
    by: Actor,
    createdAt: Moment,
    site: Nullable(Type.String(), 'The site that publishes it. Null if a user recorded it.'),
    readAt: Nullable(Moment, 'When the site last gave it.'),
    expired: Type.Boolean({
      description: "The site's attributes and dates were dropped, until it is followed again.",
    }),
  },
  { title: 'Relation' },
);
export type Relation = Static<typeof Relation>;

const DETAILS = {
  attributes: Type.Optional(
    Type.Record(Type.String(), Type.Array(Type.String({ maxLength: 2000 }), { maxItems: 20 }), {
      ...CLOSED,
      propertyNames: { minLength: 1, maxLength: 200 },
      maxProperties: 50,
    }),
  ),
  start: Type.Optional(Type.Union([Type.String(DATE), Type.Null()], { description: 'a date, or null' })),
  end: Type.Optional(Type.Union([Type.String(DATE), Type.Null()], { description: 'a date, or null' })),
};

export const NewRelation = Type.Object(
  { type: Name, from: Id, to: Id, directed: Type.Optional(Type.Boolean({ default: true })), ...DETAILS },
  { ...CLOSED, title: 'NewRelation' },
);
export type NewRelation = Static<typeof NewRelation>;

export const RelationChange = Type.Object(DETAILS, CLOSED);
export type RelationChange = Static<typeof RelationChange>;

export const RelationQuery = Type.Object(
  {
    ...PAGE_QUERY,
    entity: Type.Optional(Id),
    type: Type.Optional(Name),
    on: Type.Optional(
      Type.String({ format: 'date', description: 'Only those not known to lie outside this day.' }),
    ),
  },
  CLOSED,
);
export type RelationQuery = Static<typeof RelationQuery>;

export const FollowRequest = Type.Object(
  { source: Id, relation: Name, purpose: Type.Optional(Purpose) },
  { ...CLOSED, description: "One of a source's `relations`." },
);
export type FollowRequest = Static<typeof FollowRequest>;

export const Followed = Type.Object(
  {
    status: Completeness,
    reason: Nullable(Type.String()),
    relations: Type.Array(Relation),
    withheld: Type.Integer({ description: 'Links to records that the site, or your role, keeps back.' }),
  },
  { title: 'Followed' },
);
export type Followed = Static<typeof Followed>;

export const NeighbourhoodQuery = Type.Object(
  { depth: Type.Optional(Type.Integer({ minimum: 1, maximum: 3, default: 1 })) },
  CLOSED,
);

export const Neighbourhood = Type.Object(
  {
    entities: Type.Array(Type.Object({ entity: EntitySummary, distance: Count }), {
      description: 'Nearest first, starting with the entity itself.',
    }),
    relations: Type.Array(Relation),
    truncated: Type.Boolean({ description: 'There are more relations than one answer holds.' }),
  },
  { title: 'Neighbourhood' },
);
export type Neighbourhood = Static<typeof Neighbourhood>;
