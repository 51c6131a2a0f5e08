import Type, { type Static } from 'typebox';
import { Count, Id, Names, Nullable, Values, Word } from './shapes.js';

export const ModelReference = Type.Object(
  { name: Type.String(), version: Type.Integer() },
  { title: 'ModelReference' },
);
export type ModelReference = Static<typeof ModelReference>;

export const Reason = Type.Object(
  {
    comparison: Type.String(),
    attributes: Names,
    level: Type.String({ description: 'How well the two agree, or "missing".' }),
    weight: Type.Number({ description: 'In bits: for the match if positive, against it if negative.' }),
    rowsWithValue: Type.Optional(Type.Integer({ description: "The site's rows that hold this value." })),
    countedWith: Type.Optional(
      Type.Array(Type.String(), { description: 'Comparisons that have counted for part of it already.' }),
    ),
  },
  { title: 'Reason' },
);
export type Reason = Static<typeof Reason>;

export const Match = Type.Object(
  {
    id: Nullable(Type.String(), "The site's id of the record. Null if it is withheld."),
    label: Nullable(Type.String()),
    decision: Word(['match', 'possible', 'non-match']),
    probability: Type.Number(),
    weight: Type.Number({ description: "The sum of the reasons' weights." }),
    withheld: Type.Boolean({ description: "The site's policy gives this hit without details." }),
    record: Nullable(Values, 'What the site reveals, as it spells it. Null if it is withheld or expired.'),
    reasons: Type.Array(Reason),
    scale: Type.Object(
      { start: Type.Number(), possible: Type.Number(), match: Type.Number() },
      { description: 'Odds in bits: before any evidence, and at each threshold. `weight` adds to `start`.' },
    ),
    review: Nullable(Id, 'The review of a `possible` pair.'),
    expired: Type.Optional(
      Type.Boolean({
        description:
          'True once the retention period has passed. `label` and `record` are then null, and `reasons` is empty.',
      }),
    ),
  },
  { title: 'Match' },
);
export type Match = Static<typeof Match>;

export const Disclosures = Type.Object(
  {
    values: Type.Integer({ description: 'Values that left the site.' }),
    valuesOfNonMatches: Count,
    answers: Type.Integer({ description: 'Yes/no answers about single rows that left the site.' }),
    enquiryValues: Type.Integer({ description: 'Our values that reached the site.' }),
  },
  { title: 'Disclosures' },
);
export type Disclosures = Static<typeof Disclosures>;

export const Completeness = Word(
  ['complete', 'incomplete'],
  '`incomplete` means that the site may have matches which are not listed. It never means "no match".',
);
