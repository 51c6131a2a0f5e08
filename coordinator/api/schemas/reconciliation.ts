// The shapes of the Reconciliation Service API, version 0.2. Their names and spelling are the specification's.
import Type, { type Static } from 'typebox';
import { ASKING } from './enquiries.js';
import { CLOSED, Name, Names, Word } from './shapes.js';

/** A batch shares one deadline, and fails as one. */
export const BATCH_SIZE = 32;

const Text = Type.String({ maxLength: 10_000 });

const PropertyValue = Type.Union([
  Text,
  Type.Number(),
  Type.Boolean(),
  Type.Object({ id: Text, name: Type.Optional(Text) }),
]);
export type PropertyValue = Static<typeof PropertyValue>;

const Property = Type.Object({
  pid: Type.String({ maxLength: 200, description: 'An attribute.' }),
  v: Type.Union([PropertyValue, Type.Array(PropertyValue, { maxItems: 200 })], {
    description: 'text, a number, a truth value, an entity with an "id", or a list of those',
  }),
});

export const Query = Type.Object(
  {
    query: Type.Optional(Text),
    type: Type.Optional(Type.Union([Type.String(), Names], { description: 'a type, or a list of types' })),
    type_strict: Type.Optional(Word(['any', 'all', 'should'], 'It has no effect: there is only one type.')),
    limit: Type.Optional(Type.Integer({ minimum: 1, description: 'By default, every candidate.' })),
    properties: Type.Optional(Type.Array(Property, { maxItems: 200 })),
  },
  CLOSED,
);
export type Query = Static<typeof Query>;

export const QueryBatch = Type.Record(Type.String(), Query, {
  ...CLOSED,
  maxProperties: BATCH_SIZE,
  description: 'Queries by keys of your choice, as JSON.',
  'x-consume': 'application/json',
});
export type QueryBatch = Static<typeof QueryBatch>;

export const QueryForm = Type.Object({ queries: QueryBatch }, CLOSED);

export const ByEntity = Type.Object({ entity: Name });

const ACCESS = {
  token: Type.Optional(Type.String({ description: 'An API token, from a client that can send no header.' })),
  sites: Type.Optional(Type.String({ minLength: 1, description: 'Names, with commas. By default, all.' })),
};

export const ServiceAddress = Type.Object(
  { ...ACCESS, purpose: ASKING.purpose, dateOrder: ASKING.dateOrder },
  CLOSED,
);
export type ServiceAddress = Static<typeof ServiceAddress>;

export const ServiceQuery = Type.Object(
  { ...ServiceAddress.properties, queries: Type.Optional(QueryBatch) },
  CLOSED,
);

/** It is open, since OpenRefine's suggestion box adds many settings of its own. */
export const SuggestQuery = Type.Object({
  ...ACCESS,
  prefix: Type.Optional(Type.String({ maxLength: 200 })),
  cursor: Type.Optional(Type.Integer({ minimum: 0, description: 'How many suggestions to skip.' })),
});
export type SuggestQuery = Static<typeof SuggestQuery>;

const Named = Type.Object({
  id: Type.String(),
  name: Type.String(),
  description: Type.Optional(Type.String()),
});
export type Named = Static<typeof Named>;

export const Suggestions = Type.Object({ result: Type.Array(Named) }, { title: 'ReconciliationSuggestions' });
export type Suggestions = Static<typeof Suggestions>;

const SuggestService = Type.Object({ service_url: Type.String(), service_path: Type.String() });

export const Manifest = Type.Object(
  {
    versions: Names,
    name: Type.String(),
    identifierSpace: Type.String(),
    schemaSpace: Type.String(),
    defaultTypes: Type.Array(Named),
    batchSize: Type.Integer(),
    suggest: Type.Object({ property: SuggestService, type: SuggestService }),
  },
  { title: 'ReconciliationManifest' },
);
export type Manifest = Static<typeof Manifest>;

export const Candidate = Type.Object(
  {
    id: Type.String({ description: 'SITE/DATASET/ID, each part percent-encoded. Any other is no record.' }),
    name: Type.String(),
    description: Type.String(),
    type: Type.Array(Named),
    score: Type.Number({ description: 'The probability, as a percentage.' }),
    match: Type.Boolean({ description: 'It is the only `match` at any site, and is not withheld.' }),
    features: Type.Array(Type.Object({ id: Type.String(), value: Type.Number() }), {
      description: "Each comparison's weight, in bits.",
    }),
  },
  { title: 'ReconciliationCandidate' },
);
export type Candidate = Static<typeof Candidate>;

export const ResultBatch = Type.Record(Type.String(), Type.Object({ result: Type.Array(Candidate) }), {
  title: 'ReconciliationResults',
});
export type ResultBatch = Static<typeof ResultBatch>;
