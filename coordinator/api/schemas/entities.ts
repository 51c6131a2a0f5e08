import Type, { type Static } from 'typebox';
import {
  Actor,
  CLOSED,
  Count,
  Id,
  Moment,
  Name,
  Names,
  Nullable,
  PAGE_QUERY,
  Purpose,
  Word,
} from './shapes.js';

export const FilterText = Type.String({
  minLength: 1,
  maxLength: 10_000,
  description: 'In the filter language.',
});

export const RecordReference = Type.Object(
  {
    site: Name,
    dataset: Name,
    id: Type.String({ minLength: 1, maxLength: 3000, description: "The site's id of the record." }),
  },
  { ...CLOSED, title: 'RecordReference' },
);
export type RecordReference = Static<typeof RecordReference>;

export const SOURCE_NAME = {
  id: Id,
  kind: Word(['record', 'description'], 'A record at a site, or the values that a user enquired about.'),
  site: Nullable(Type.String()),
  dataset: Nullable(Type.String()),
};

export const Source = Type.Object(
  {
    ...SOURCE_NAME,
    record: Nullable(Type.String(), "The site's id of the record."),
    author: Nullable(Actor, 'Of a description.'),
    label: Nullable(Type.String()),
    state: Word(
      ['present', 'gone', 'expired'],
      '`gone`: the site has deleted or withdrawn it. `expired`: its values were dropped, until it is read again.',
    ),
    readAt: Moment,
    problem: Nullable(
      Type.String(),
      'Why the latest attempt to read it failed. Its values are then those of `readAt`.',
    ),
    relations: Type.Array(Type.Object({ name: Type.String(), dataset: Type.String() }), {
      description: 'Those that its site lets us follow from it.',
    }),
  },
  { title: 'Source' },
);
export type Source = Static<typeof Source>;

export const Preference = Word(['source-priority', 'most-recent', 'most-frequent']);
export type Preference = Static<typeof Preference>;

const SOURCED_VALUE = {
  text: Type.String(),
  source: Id,
  since: Type.String({ format: 'date-time', description: 'When we first saw this value at this source.' }),
};

export const ProfileAttribute = Type.Object(
  {
    name: Type.String(),
    values: Type.Array(
      Type.Object({
        ...SOURCED_VALUE,
        differs: Type.Boolean({ description: 'From the preferred value, in more than its spelling.' }),
      }),
    ),
    preferred: Type.Object(SOURCED_VALUE),
    preferredBy: Word(['pin', 'source-priority', 'most-recent', 'most-frequent']),
    pin: Nullable(
      Type.Object({ source: Id, by: Actor, createdAt: Moment }),
      'If there is one and `preferredBy` is a rule, its source no longer holds the pinned value.',
    ),
  },
  { title: 'ProfileAttribute' },
);
export type ProfileAttribute = Static<typeof ProfileAttribute>;

const SUMMARY = {
  id: Type.String({ format: 'uuid', description: 'The id of any of its sources names it too.' }),
  type: Type.String(),
  label: Type.String(),
  createdAt: Moment,
  sites: Names,
  records: Count,
  gone: Type.Integer({ description: 'How many of the records are gone.' }),
};

export const EntitySummary = Type.Object(SUMMARY, { title: 'EntitySummary' });
export type EntitySummary = Static<typeof EntitySummary>;

export const Entity = Type.Object(
  {
    ...SUMMARY,
    purpose: Type.String({ description: 'That for which its newest source was found.' }),
    sources: Type.Array(Source),
    attributes: Type.Array(ProfileAttribute),
  },
  { title: 'Entity' },
);
export type Entity = Static<typeof Entity>;

export const EntityQuery = Type.Object({ ...PAGE_QUERY, filter: Type.Optional(FilterText) }, CLOSED);
export type EntityQuery = Static<typeof EntityQuery>;

export const ReadRequest = Type.Object({ purpose: Type.Optional(Purpose) }, CLOSED);

export const ByAttribute = Type.Object({ id: Id, attribute: Name });

export const PinRequest = Type.Object({ source: Id, text: Type.String({ maxLength: 10_000 }) }, CLOSED);
export type PinRequest = Static<typeof PinRequest>;
