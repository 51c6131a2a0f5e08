import Type, { type Static } from 'typebox';
import { Completeness, Match } from './matches.js';
import {
  Actor,
  Bytes,
  CLOSED,
  Count,
  Id,
  Moment,
  Name,
  Names,
  Nullable,
  PAGE_QUERY,
  Values,
  Word,
} from './shapes.js';

export const WatchMode = Word(['off', 'on-request', 'standing']);
export type WatchMode = Static<typeof WatchMode>;

export const USUAL_EVERY_SECONDS = 900;

const SETTINGS = {
  name: Type.Optional(Name),
  mode: Type.Optional(WatchMode),
  everySeconds: Type.Optional(
    Type.Integer({
      minimum: 1,
      maximum: 31 * 86_400,
      default: USUAL_EVERY_SECONDS,
      description: 'How often a standing one looks.',
    }),
  ),
};

export const NewWatch = Type.Object(
  { enquiry: Id, ...SETTINGS },
  {
    ...CLOSED,
    title: 'NewWatch',
    description:
      "It repeats one of your enquiries, and starts from that one's answer. By default it is standing.",
  },
);
export type NewWatch = Static<typeof NewWatch>;

export const WatchChange = Type.Object(SETTINGS, CLOSED);
export type WatchChange = Static<typeof WatchChange>;

export const WatchedMatch = Type.Object(
  {
    dataset: Type.String(),
    id: Nullable(Type.String(), 'Null if the record is withheld.'),
    decision: Word(['match', 'possible']),
    probability: Type.Number(),
    weight: Type.Number(),
  },
  { title: 'WatchedMatch' },
);
export type WatchedMatch = Static<typeof WatchedMatch>;

export const WatchedSite = Type.Object(
  {
    site: Type.String(),
    status: Completeness,
    reason: Nullable(Type.String()),
    checkedAt: Nullable(Moment, 'When `matches` were last known to be current.'),
    askedAt: Nullable(Moment, 'When the enquiry was last put to the site.'),
    matches: Type.Array(WatchedMatch, { description: 'Of the last complete run.' }),
  },
  { title: 'WatchedSite' },
);
export type WatchedSite = Static<typeof WatchedSite>;

export const Watch = Type.Object(
  {
    id: Id,
    name: Type.String(),
    createdAt: Moment,
    investigator: Actor,
    enquiry: Id,
    entity: Type.String(),
    values: Values,
    purpose: Type.String(),
    mode: WatchMode,
    everySeconds: Type.Integer(),
    unseen: Type.Integer({ description: 'Hits that its owner has not marked as seen.' }),
    sites: Type.Array(WatchedSite),
  },
  { title: 'Watch' },
);
export type Watch = Static<typeof Watch>;

export const WatchQuery = Type.Object(
  { ...PAGE_QUERY, everyone: Type.Optional(Type.Boolean({ description: 'For administrators.' })) },
  CLOSED,
);
export type WatchQuery = Static<typeof WatchQuery>;

export const Hit = Type.Object(
  {
    id: Id,
    createdAt: Moment,
    watch: Type.Object({ id: Id, name: Type.String() }),
    kind: Word(['new', 'changed', 'stopped']),
    site: Type.String(),
    dataset: Type.String(),
    record: Nullable(Type.String(), "The site's id of the record. Null if it is withheld."),
    changed: Type.Unsafe<string[]>({ ...Names, description: 'The attributes whose values changed.' }),
    was: Nullable(Word(['match', 'possible']), 'The decision before. Null for a new one.'),
    match: Nullable(Match, 'Null if it stopped matching, or the values have expired.'),
    seen: Type.Boolean(),
  },
  { title: 'Hit' },
);
export type Hit = Static<typeof Hit>;

export const HitQuery = Type.Object(
  { ...PAGE_QUERY, watch: Type.Optional(Id), unseen: Type.Optional(Type.Boolean()) },
  CLOSED,
);
export type HitQuery = Static<typeof HitQuery>;

export const HitCounts = Type.Object({ unseen: Count });
export type HitCounts = Static<typeof HitCounts>;

export const SeenRequest = Type.Object({ hits: Type.Array(Id, { minItems: 1, maxItems: 200 }) }, CLOSED);

export const WatchRun = Type.Object(
  { watch: Watch, hits: Type.Array(Hit), bytes: Bytes },
  { title: 'WatchRun' },
);
export type WatchRun = Static<typeof WatchRun>;
