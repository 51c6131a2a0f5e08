import Type, { type Static } from 'typebox';
import { EntitySummary, RecordReference, SOURCE_NAME } from './entities.js';
import { Actor, CLOSED, Id, Moment, Note, Nullable, Word } from './shapes.js';

const MOST_AT_ONCE = 100;

export const MergeRequest = Type.Object(
  {
    enquiry: Type.Optional(Id),
    records: Type.Optional(
      Type.Array(RecordReference, {
        minItems: 1,
        maxItems: MOST_AT_ONCE,
        description:
          "Of the `enquiry`'s answer. Each is a `match`, or a `possible` one that a reviewer confirmed.",
      }),
    ),
    review: Type.Optional(
      Type.String({ format: 'uuid', description: 'A confirmed pair, in place of those two.' }),
    ),
    entities: Type.Optional(
      Type.Array(Id, { minItems: 1, maxItems: MOST_AT_ONCE, description: 'For reviewers.' }),
    ),
    note: Type.Optional(Note),
  },
  { ...CLOSED, title: 'MergeRequest', description: 'All that it names becomes one entity.' },
);
export type MergeRequest = Static<typeof MergeRequest>;

export const Merge = Type.Object(
  {
    id: Id,
    kind: Word(['manual', 'automatic', 'split'], 'A `split` undoes a merge, or takes one source out.'),
    createdAt: Moment,
    by: Actor,
    rule: Nullable(
      Type.String(),
      'Of an automatic merge. `by` is then the user whose enquiry found the match.',
    ),
    note: Type.String(),
    sources: Type.Array(Type.Object(SOURCE_NAME)),
    undoes: Nullable(Id),
    undone: Type.Boolean(),
  },
  { title: 'Merge' },
);
export type Merge = Static<typeof Merge>;

export const MergeOutcome = Type.Object(
  {
    merge: Merge,
    entities: Type.Array(EntitySummary, { description: 'Those that it leaves, as far as you may see them.' }),
  },
  { title: 'MergeOutcome' },
);
export type MergeOutcome = Static<typeof MergeOutcome>;

export const UndoRequest = Type.Object({ note: Type.Optional(Note) }, CLOSED);

export const SplitRequest = Type.Object(
  {
    source: Id,
    reject: Type.Optional(Type.Boolean({ description: 'Never merge it with those sources again.' })),
    note: Type.Optional(Note),
  },
  CLOSED,
);
export type SplitRequest = Static<typeof SplitRequest>;

export const RejectionRequest = Type.Object(
  { entities: Type.Array(Id, { minItems: 2, maxItems: 2 }), note: Type.Optional(Note) },
  { ...CLOSED, description: 'These two are not the same.' },
);
export type RejectionRequest = Static<typeof RejectionRequest>;

export const Rejection = Type.Object(
  {
    id: Id,
    createdAt: Moment,
    by: Actor,
    note: Type.String(),
    between: Type.Array(Type.String(), { description: 'Its two sides, in words.' }),
  },
  { title: 'Rejection' },
);
export type Rejection = Static<typeof Rejection>;

export const OwnRejection = Type.Object(
  {
    ...Rejection.properties,
    entities: Type.Array(Id, { description: 'Those that have its other side, as far as you may see them.' }),
  },
  { title: 'OwnRejection', description: "A rejection of one of an entity's sources." },
);
export type OwnRejection = Static<typeof OwnRejection>;

export const Standing = Type.Object(
  {
    record: RecordReference,
    state: Word(
      ['merged', 'mergeable', 'needs-review', 'rejected'],
      '`rejected` also if a merge would join some other rejected pair.',
    ),
    entity: Nullable(Id, 'The entity that the record is in, if you may see it.'),
    rule: Nullable(Type.String(), 'A merge rule that the match meets.'),
  },
  { title: 'Standing', description: 'What has been decided of one record that an enquiry found.' },
);
export type Standing = Static<typeof Standing>;

export const Standings = Type.Object({ items: Type.Array(Standing) });
export type Standings = Static<typeof Standings>;
