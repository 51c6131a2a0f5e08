import Type, { type Static } from 'typebox';
import { Match, ModelReference } from './matches.js';
import {
  Actor,
  CLOSED,
  Count,
  Id,
  Moment,
  Name,
  Note,
  Nullable,
  PAGE_QUERY,
  Values,
  Word,
} from './shapes.js';

export const Verdict = Word(['open', 'confirmed', 'rejected']);
export type Verdict = Static<typeof Verdict>;

export const Review = Type.Object(
  {
    id: Id,
    createdAt: Moment,
    investigator: Actor,
    purpose: Type.String(),
    enquiry: Nullable(Id, 'The enquiry that first found the pair, if one did.'),
    job: Nullable(Id, 'The job that first found it, if one did.'),
    entity: Type.String(),
    values: Values,
    site: Type.String(),
    dataset: Type.String(),
    model: ModelReference,
    match: Match,
    verdict: Verdict,
    note: Type.String(),
    decidedBy: Nullable(Actor),
    decidedAt: Nullable(Moment),
  },
  { title: 'Review' },
);
export type Review = Static<typeof Review>;

export const ReviewQuery = Type.Object(
  {
    ...PAGE_QUERY,
    verdict: Type.Optional(Verdict),
    entity: Type.Optional(Name),
    site: Type.Optional(Name),
    job: Type.Optional(Id),
    order: Type.Optional(
      Word(['time', 'uncertain'], '`uncertain` puts first those nearest to the `match` threshold.'),
    ),
  },
  CLOSED,
);
export type ReviewQuery = Static<typeof ReviewQuery>;

export const ReviewCounts = Type.Object({ open: Count, confirmed: Count, rejected: Count });
export type ReviewCounts = Static<typeof ReviewCounts>;

export const ReviewChange = Type.Object(
  {
    verdict: Verdict,
    note: Type.Optional(Note),
    was: Type.Optional(
      Word(['open', 'confirmed', 'rejected'], 'The verdict that you saw. If it is another by now, 409.'),
    ),
  },
  CLOSED,
);
export type ReviewChange = Static<typeof ReviewChange>;

export const LabelQuery = Type.Object({ entity: Type.Optional(Name) }, CLOSED);
