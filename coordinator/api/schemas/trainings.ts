import Type, { type Static } from 'typebox';
import { LEARNED_MATCHERS } from '../../model/learned/definition.js';
import { Match, ModelReference } from './matches.js';
import { ModelName } from './models.js';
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
  Values,
  Word,
} from './shapes.js';

const Cost = Type.Number({ exclusiveMinimum: 0, maximum: 1_000_000 });

const Goal = Type.Union(
  [
    Type.Object({ kind: Word(['f1']) }, CLOSED),
    Type.Object(
      { kind: Word(['precision']), least: Type.Number({ exclusiveMinimum: 0, maximum: 1 }) },
      CLOSED,
    ),
    Type.Object({ kind: Word(['costs']), falseMatch: Cost, missedMatch: Cost }, CLOSED),
  ],
  {
    description: 'of the kind "f1", "precision" with "least", or "costs" with "falseMatch" and "missedMatch"',
  },
);

const LabelSource = Type.Union(
  [
    Type.Object({ kind: Word(['reviews']) }, CLOSED),
    Type.Object({ kind: Word(['table']), pairs: Id }, CLOSED),
    Type.Object(
      { kind: Word(['ids']), pairs: Id, left: Id, right: Id, idColumn: Type.Optional(Name) },
      CLOSED,
    ),
  ],
  {
    description:
      'of the kind "reviews", "table" with the upload "pairs", or "ids" with "pairs", "left" and "right"',
  },
);
export type LabelSource = Static<typeof LabelSource>;

export const TrainingRequest = Type.Object(
  {
    name: ModelName,
    entity: Name,
    labels: LabelSource,
    matcher: Type.Optional(Word([...LEARNED_MATCHERS], 'By default, the best in cross-validation.')),
    goal: Type.Optional(Goal),
    compareOnly: Type.Optional(
      Type.Boolean({ description: 'Read no values. By default true, unless every site lets us read.' }),
    ),
  },
  { ...CLOSED, title: 'TrainingRequest' },
);
export type TrainingRequest = Static<typeof TrainingRequest>;

export const TrainingProgress = Type.Object({ stage: Type.String(), done: Count, total: Count });
export type TrainingProgress = Static<typeof TrainingProgress>;

export const TrainingSummary = Type.Object(
  {
    id: Id,
    name: Type.String(),
    entity: Type.String(),
    labels: Word(['reviews', 'table', 'ids']),
    compareOnly: Type.Boolean(),
    state: Word(['queued', 'running', 'finished', 'failed']),
    progress: Nullable(TrainingProgress),
    problem: Nullable(Type.String(), 'Why it failed.'),
    version: Nullable(Type.Integer(), 'The version that it added. It is not active until it is made so.'),
    by: Actor,
    createdAt: Moment,
    finishedAt: Nullable(Moment),
  },
  { title: 'TrainingSummary' },
);
export type TrainingSummary = Static<typeof TrainingSummary>;

const Ratio = Nullable(Type.Number(), 'Null where it would divide by zero.');

export const Performance = Type.Object(
  {
    ...{ precision: Ratio, recall: Ratio, f1: Ratio, correct: Count, falseMatches: Count, missed: Count },
    possible: Type.Integer({ description: 'The pairs that it leaves to a reviewer.' }),
    bestF1: Nullable(Type.Number(), 'With the threshold that suits these very pairs best.'),
  },
  { title: 'Performance', description: 'A pair counts as found only if its decision is `match`.' },
);
export type Performance = Static<typeof Performance>;

const Judgement = Type.Object({ decision: Match.properties.decision, probability: Type.Number() });
export type Judgement = Static<typeof Judgement>;

const Difference = Type.Object({
  review: Nullable(Id),
  left: Values,
  right: Values,
  isMatch: Type.Boolean(),
  old: Judgement,
  new: Judgement,
});
export type Difference = Static<typeof Difference>;

const OldAndNew = Type.Object({
  pairs: Type.Integer({ description: 'The labelled pairs. None that training added is among them.' }),
  oldModel: Nullable(
    ModelReference,
    'What was active when the training was asked for. Null for the default.',
  ),
  oldFromReviews: Type.Integer({
    description:
      "For this many pairs the old model's score is the review's own. It scored the rest in memory.",
  }),
  old: Performance,
  new: Performance,
  differing: Count,
  differences: Type.Array(Difference, {
    description: "Some of those pairs, with the new model's errors first.",
  }),
});
export type OldAndNew = Static<typeof OldAndNew>;

export const TrainingResult = Type.Object({
  matcher: Type.String(),
  examples: Type.Object({
    matches: Count,
    nonMatches: Count,
    addedMatches: Type.Integer({ description: 'Saved `match` results, which nobody has reviewed.' }),
    addedNonMatches: Type.Integer({ description: 'Pairs that were made from unrelated records.' }),
  }),
  trials: Type.Array(
    Type.Object({
      matcher: Type.String(),
      ...{ precision: Type.Number(), recall: Type.Number(), f1: Type.Number() },
      ...{ logLoss: Type.Number(), seconds: Type.Number() },
    }),
    { description: 'Cross-validation on all examples, the added ones too. The best is first.' },
  ),
  comparison: OldAndNew,
  blocker: Type.String(),
  predicates: Type.Integer({
    description: 'For an enquiry with every attribute, and two of a repeated one.',
  }),
  warnings: Names,
});
export type TrainingResult = Static<typeof TrainingResult>;

export const Training = Type.Object(
  { ...TrainingSummary.properties, result: Nullable(TrainingResult) },
  { title: 'Training' },
);
export type Training = Static<typeof Training>;

export const TrainingQuery = Type.Object({ ...PAGE_QUERY, entity: Type.Optional(Name) }, CLOSED);
export type TrainingQuery = Static<typeof TrainingQuery>;
