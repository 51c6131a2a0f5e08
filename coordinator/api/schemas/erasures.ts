import Type, { type Static } from 'typebox';
import { RecordReference } from './entities.js';
import { Actor, CLOSED, Count, Id, Moment, Note } from './shapes.js';

export const ErasureRequest = Type.Object(
  {
    entity: Type.Optional(Id),
    records: Type.Optional(Type.Array(RecordReference, { minItems: 1, maxItems: 100 })),
    words: Type.Optional(
      Type.Array(Type.String({ minLength: 3, maxLength: 200 }), {
        minItems: 1,
        maxItems: 20,
        description:
          'Names, numbers or addresses. Whatever a user wrote that has all the words of one is erased.',
      }),
    ),
    note: Type.Optional(Note),
    dryRun: Type.Optional(Type.Boolean({ description: 'Only count.' })),
  },
  { ...CLOSED, title: 'ErasureRequest', description: 'It names the subject in one or more of three ways.' },
);
export type ErasureRequest = Static<typeof ErasureRequest>;

export const Erasure = Type.Object(
  {
    createdAt: Moment,
    by: Actor,
    note: Type.String(),
    dryRun: Type.Boolean(),
    erased: Type.Record(Type.String(), Count, { description: 'How many of each kind of thing.' }),
  },
  { title: 'Erasure', description: 'It says nothing of the subject.' },
);
export type Erasure = Static<typeof Erasure>;
