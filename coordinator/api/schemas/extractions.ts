import Type, { type Static } from 'typebox';
import { DateOrder } from './enquiries.js';
import { CLOSED, Count, Id, Moment, Nullable, Values, Word } from './shapes.js';

export const MentionKind = Word(['person', 'organisation', 'place', 'date', 'phone', 'email']);
export type MentionKind = Static<typeof MentionKind>;

export const MOST_MENTION_CHARACTERS = 1000;

const POSITION = {
  minimum: 0,
  description: 'In UTF-16 code units from 0. `end` is the first after the mention.',
};

export const Mention = Type.Object(
  {
    id: Id,
    kind: MentionKind,
    start: Type.Integer(POSITION),
    end: Type.Integer(POSITION),
    text: Type.String({ description: 'As it stands there, unless a user corrected it.' }),
    score: Type.Number({ description: 'From 0 to 1. It ranks mentions, and is no probability.' }),
    corrected: Type.Boolean(),
    values: Type.Unsafe<Values>({ ...Values, description: 'What it gives to an enquiry, by attribute.' }),
  },
  { title: 'Mention' },
);
export type Mention = Static<typeof Mention>;

export const Extraction = Type.Object(
  {
    id: Id,
    key: Nullable(Type.String(), 'Of a row.'),
    createdAt: Moment,
    text: Type.String(),
    extractor: Type.String(),
    cached: Type.Boolean({ description: 'This extractor had already read this text for you.' }),
    mentions: Type.Array(Mention),
  },
  { title: 'Extraction' },
);
export type Extraction = Static<typeof Extraction>;

export const ExtractionSummary = Type.Object(
  { id: Id, createdAt: Moment, opening: Type.String({ description: 'Its first words.' }), mentions: Count },
  { title: 'ExtractionSummary' },
);
export type ExtractionSummary = Static<typeof ExtractionSummary>;

const Text = Type.String({ maxLength: 100_000 });

export const ExtractionRequest = Type.Object(
  {
    text: Type.Optional(Text),
    rows: Type.Optional(
      Type.Array(Type.Object({ key: Type.String({ minLength: 1, maxLength: 200 }), text: Text }, CLOSED), {
        minItems: 1,
        maxItems: 1000,
      }),
    ),
    dateOrder: Type.Optional(DateOrder),
  },
  { ...CLOSED, title: 'ExtractionRequest', description: 'One `text`, or `rows`.' },
);
export type ExtractionRequest = Static<typeof ExtractionRequest>;

export const Extractions = Type.Object({
  items: Type.Array(Extraction, { description: 'In the order sent.' }),
});
export type Extractions = Static<typeof Extractions>;

export const ByMention = Type.Object({ id: Id, mention: Id });

export const NewMention = Type.Object(
  { kind: MentionKind, start: Type.Integer(POSITION), end: Type.Integer(POSITION) },
  CLOSED,
);
export type NewMention = Static<typeof NewMention>;

export const MentionChange = Type.Object(
  {
    kind: Type.Optional(MentionKind),
    text: Type.Optional(Type.String({ minLength: 1, maxLength: MOST_MENTION_CHARACTERS })),
  },
  CLOSED,
);
export type MentionChange = Static<typeof MentionChange>;

export const DraftRequest = Type.Object(
  {
    mentions: Type.Array(Id, { minItems: 1, maxItems: 50 }),
    entity: Type.Optional(
      Type.String({
        minLength: 1,
        maxLength: 200,
        description: 'If absent, `person`, or `organisation` for an organisation with no person.',
      }),
    ),
  },
  CLOSED,
);

export const Draft = Type.Object(
  {
    entity: Type.String(),
    values: Values,
    unused: Type.Array(Type.Object({ mention: Id, reason: Type.String() })),
  },
  { title: 'Draft', description: 'The `entity` and `values` of an enquiry.' },
);
export type Draft = Static<typeof Draft>;
