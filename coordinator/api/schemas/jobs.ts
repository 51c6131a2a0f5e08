import Type, { type Static } from 'typebox';
import { ASKING } from './enquiries.js';
import { Completeness, Match, ModelReference } from './matches.js';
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

export const UploadQuery = Type.Object(
  {
    name: Type.String({ minLength: 1, maxLength: 255, description: "The file's name, for messages." }),
    encoding: Type.Optional(Name),
    separator: Type.Optional(Name),
    header: Type.Optional(Type.Boolean()),
    sheet: Type.Optional(Name),
    records: Type.Optional(Name),
  },
  CLOSED,
);
export type UploadQuery = Static<typeof UploadQuery>;

export const Upload = Type.Object(
  {
    id: Id,
    name: Type.String(),
    rows: Count,
    columns: Names,
    sample: Type.Array(Names, { description: 'The first rows.' }),
    notices: Type.Array(Type.String(), { description: 'What was guessed or skipped in reading it.' }),
  },
  { title: 'Upload' },
);
export type Upload = Static<typeof Upload>;

export const ColumnSource = Type.Union(
  [
    Type.String(),
    Type.Object({ join: Type.Array(Type.String(), { minItems: 1 }) }, CLOSED),
    Type.Object({ givenNameOf: Type.String() }, CLOSED),
    Type.Object({ surnameOf: Type.String() }, CLOSED),
  ],
  { description: "a column's name, { join: [COLUMNS] }, { givenNameOf: COLUMN } or { surnameOf: COLUMN }" },
);
export type ColumnSource = Static<typeof ColumnSource>;

export const Mapping = Type.Record(Type.String(), Type.Array(ColumnSource, { minItems: 1 }), {
  ...CLOSED,
  description: 'For each attribute, where its values are.',
});
export type Mapping = Static<typeof Mapping>;

export const ProposedMapping = Type.Object({ idColumn: Nullable(Type.String()), mapping: Mapping });
export type ProposedMapping = Static<typeof ProposedMapping>;

export const MappingQuery = Type.Object({ entity: Name }, CLOSED);

export const USUAL_NUM_MATCHES = 5;

export const JobRequest = Type.Object(
  {
    upload: Id,
    entity: Name,
    mapping: Type.Optional(Mapping),
    idColumn: Type.Optional(
      Type.Union([Type.String(), Type.Null()], { description: "a column's name, or null for row numbers" }),
    ),
    ...ASKING,
    decimal: Type.Optional(Word(['point', 'comma'], 'How to read 1,234, if the file does not show it.')),
    latestYear: Type.Optional(
      Type.Integer({ minimum: 1000, maximum: 9999, description: 'The last that a two-digit year can mean.' }),
    ),
    numMatches: Type.Optional(Type.Integer({ minimum: 1, maximum: 100, default: USUAL_NUM_MATCHES })),
    scoreThreshold: Type.Optional(
      Type.Number({
        exclusiveMinimum: 0,
        exclusiveMaximum: 1,
        description: "The least probability to report. By default, the model's `possible` threshold.",
      }),
    ),
    reuse: Type.Optional(
      Type.Boolean({ default: false, description: 'Reuse your results for rows that have not changed.' }),
    ),
  },
  { ...CLOSED, title: 'JobRequest' },
);
export type JobRequest = Static<typeof JobRequest>;

export const Job = Type.Object(
  {
    id: Id,
    name: Type.String({ description: "The file's." }),
    createdAt: Moment,
    finishedAt: Nullable(Moment),
    investigator: Actor,
    entity: Type.String(),
    purpose: Type.String(),
    mapping: Mapping,
    idColumn: Nullable(Type.String()),
    numMatches: Type.Integer(),
    scoreThreshold: Nullable(Type.Number()),
    state: Word(['running', 'finished', 'cancelled']),
    complete: Type.Boolean({ description: 'Every site gave its whole answer for every row.' }),
    rows: Count,
    warnings: Names,
    sites: Type.Array(
      Type.Object({
        site: Type.String(),
        done: Type.Integer({ description: 'Rows that have their result, complete or not.' }),
        incomplete: Count,
        reused: Count,
        matched: Type.Integer({ description: 'Rows with a candidate.' }),
        problem: Nullable(Type.String(), 'Why rows are incomplete, or what the job is waiting for.'),
        bytes: Bytes,
      }),
    ),
  },
  { title: 'Job' },
);
export type Job = Static<typeof Job>;

export const JobRow = Type.Object(
  {
    number: Type.Integer({ description: 'From 1.' }),
    id: Type.String(),
    values: Values,
    pending: Type.Array(Type.String(), { description: 'Sites that have not answered for this row.' }),
    results: Type.Array(
      Type.Object({
        site: Type.String(),
        dataset: Nullable(Type.String()),
        status: Completeness,
        reason: Nullable(Type.String()),
        tooLittleEvidence: Type.Boolean(),
        model: Nullable(ModelReference),
        reused: Type.Boolean(),
        total: Type.Integer({ description: 'Records that reach the threshold, listed or not.' }),
        matches: Type.Array(Match, { description: 'The best `numMatches` of them.' }),
      }),
    ),
  },
  { title: 'JobRow' },
);
export type JobRow = Static<typeof JobRow>;

export const JobRowQuery = Type.Object(
  { ...PAGE_QUERY, only: Type.Optional(Word(['matched', 'unmatched', 'incomplete'])) },
  CLOSED,
);
export type JobRowQuery = Static<typeof JobRowQuery>;

export type RowResult = JobRow['results'][number];

export const JobQuery = Type.Object(
  {
    ...PAGE_QUERY,
    everyone: Type.Optional(Type.Boolean({ description: "All users' jobs. For administrators." })),
  },
  CLOSED,
);

export const DownloadQuery = Type.Object({ format: Type.Optional(Word(['csv', 'jsonl'])) }, CLOSED);
