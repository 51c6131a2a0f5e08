import Type, { type Static } from 'typebox';
import { Completeness, Disclosures, Match, ModelReference } from './matches.js';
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
  Purpose,
  Values,
  Word,
} from './shapes.js';

const Text = Type.String({ maxLength: 10_000 });

export const WrittenValues = Type.Record(
  Type.String(),
  Type.Union([Text, Type.Array(Text)], { description: 'text, or a list of texts' }),
  {
    description: 'What is known of each attribute.',
    ...CLOSED,
    propertyNames: { maxLength: 200 },
    minProperties: 1,
    maxProperties: 200,
  },
);

export const DateOrder = Word(['dmy', 'mdy'], 'How to read 01/02/1980.');

/** Whom to ask, and how. A job has these too. */
export const ASKING = {
  purpose: Type.Optional(Purpose),
  sites: Type.Optional(Type.Array(Name, { minItems: 1, maxItems: 1000, description: 'By default, all.' })),
  model: Type.Optional(
    Type.Object(
      { name: Name, version: Type.Optional(Type.Integer({ minimum: 1, maximum: 1_000_000 })) },
      { ...CLOSED, description: "By default, the entity type's active model." },
    ),
  ),
  dateOrder: Type.Optional(DateOrder),
};

export const USUAL_DEADLINE_MS = 10_000;

export const EnquiryRequest = Type.Object(
  {
    values: WrittenValues,
    entity: Type.Optional(Type.String({ maxLength: 200, description: 'By default, the one that fits.' })),
    ...ASKING,
    deadlineMs: Type.Optional(Type.Integer({ minimum: 1, maximum: 300_000, default: USUAL_DEADLINE_MS })),
  },
  { ...CLOSED, title: 'EnquiryRequest' },
);
export type EnquiryRequest = Static<typeof EnquiryRequest>;

export const Step = Type.Object(
  {
    kind: Word([
      'open',
      'define',
      'count',
      'select',
      'find',
      'scan',
      'test',
      'fetch',
      'reveal',
      'recall',
      'follow',
    ]),
    attribute: Nullable(Type.String(), 'Of a test or a fetch.'),
    roundTrip: Type.Integer({ description: 'From 1. Steps that share one travelled together.' }),
    before: Nullable(Count, 'Rows still in the running before the step. Null if it narrows nothing.'),
    after: Nullable(Count),
    bytes: Bytes,
    scanned: Type.Boolean({ description: 'The site had to read every row.' }),
    lookup: Type.Array(Type.Object({ depth: Count, condition: Type.String() }), {
      description:
        'Of a select: the top of the tree, depth first. Siblings are alternatives, and a child must hold too.',
    }),
  },
  { title: 'Step' },
);
export type Step = Static<typeof Step>;

export const SiteResult = Type.Object(
  {
    site: Type.String(),
    dataset: Nullable(Type.String(), 'Null if the site has none of this entity type, or would not say.'),
    status: Completeness,
    reason: Nullable(Type.String()),
    tooLittleEvidence: Type.Boolean({ description: 'No row could have matched, so none says nothing.' }),
    model: Nullable(ModelReference),
    reference: Nullable(Type.String(), "What the site's audit log calls the enquiry."),
    asOf: Nullable(Moment, 'If the site polls its source: the moment whose rows these are.'),
    rows: Nullable(Count),
    compared: Type.Array(Type.String(), { description: 'The attributes whose values reached the site.' }),
    notCompared: Type.Array(Type.String(), { description: 'Those that the site lacks or denies.' }),
    matches: Type.Array(Match),
    steps: Type.Array(Step, { description: "Their bytes are the messages' own, without framing or TLS." }),
    bytes: Bytes,
    roundTrips: Count,
    milliseconds: Type.Number(),
    fullTransferBytes: Nullable(Count, 'An estimate of what copying the compared attributes would take.'),
    disclosed: Disclosures,
  },
  { title: 'SiteResult' },
);
export type SiteResult = Static<typeof SiteResult>;

const HEADING = {
  id: Id,
  createdAt: Moment,
  investigator: Actor,
  entity: Type.String(),
  values: Values,
  leftOut: Type.Array(Type.String(), { description: 'Attributes whose value stands for "not known".' }),
  label: Type.String(),
  purpose: Type.String(),
  asked: Type.Array(Type.String(), { description: 'The sites.' }),
  pending: Type.Array(Type.String(), { description: 'Those that have yet to answer.' }),
  complete: Type.Boolean({ description: 'Every site gave its whole answer.' }),
};

export const Enquiry = Type.Object({ ...HEADING, sites: Type.Array(SiteResult) }, { title: 'Enquiry' });
export type Enquiry = Static<typeof Enquiry>;

export const EnquirySummary = Type.Object(
  {
    ...HEADING,
    incomplete: Names,
    unsearched: Type.Array(Type.String(), {
      description: 'Sites with no dataset to ask, or at which the evidence was too little.',
    }),
    matches: Count,
    possibles: Count,
    bytes: Bytes,
  },
  { title: 'EnquirySummary' },
);
export type EnquirySummary = Static<typeof EnquirySummary>;

export const EnquiryQuery = Type.Object(
  {
    ...PAGE_QUERY,
    search: Type.Optional(Type.String({ maxLength: 200, description: 'Part of a value or the purpose.' })),
    everyone: Type.Optional(Type.Boolean({ description: "All users' enquiries. For administrators." })),
  },
  CLOSED,
);
export type EnquiryQuery = Static<typeof EnquiryQuery>;

export const EnquiryEvent = Type.Union(
  [
    Type.Object({ event: Type.Literal('started'), enquiry: Enquiry }),
    Type.Object({ event: Type.Literal('answered'), site: Type.String(), results: Type.Array(SiteResult) }),
    Type.Object({ event: Type.Literal('finished'), complete: Type.Boolean() }),
    Type.Object({ event: Type.Literal('failed'), detail: Type.String() }),
  ],
  { title: 'EnquiryEvent', description: 'One line of the stream. A stream without `finished` is not whole.' },
);
export type EnquiryEvent = Static<typeof EnquiryEvent>;

export const WhyNotRequest = Type.Object(
  {
    site: Name,
    dataset: Type.Optional(Name),
    id: Type.Optional(Type.String({ minLength: 1, maxLength: 1000, description: "The site's id of it." })),
    values: Type.Optional(WrittenValues),
  },
  { ...CLOSED, description: 'Name the record by its `id`, or by some `values` that it holds exactly.' },
);
export type WhyNotRequest = Static<typeof WhyNotRequest>;

export const WhyNot = Type.Object(
  {
    outcome: Word(['explained', 'not-found', 'too-many', 'not-allowed', 'incomplete']),
    detail: Type.String(),
    model: Nullable(ModelReference),
    records: Type.Array(Match, { description: "Scored against the enquiry, on the site's rows of now." }),
  },
  { title: 'WhyNot' },
);
export type WhyNot = Static<typeof WhyNot>;
