import Type, { type Static } from 'typebox';
import { Actor, CLOSED, Moment, Name, Note, Nullable, PAGE_QUERY } from './shapes.js';

export const ModelName = Type.String({ pattern: '^[A-Za-z0-9][A-Za-z0-9._-]{0,99}$' });

export const ByVersion = Type.Object({
  name: Name,
  version: Type.Integer({ minimum: 1, maximum: 1_000_000 }),
});

export const ModelSummary = Type.Object(
  {
    name: Type.String(),
    version: Type.Integer(),
    entity: Type.String({ description: 'The entity type of the datasets that it is for.' }),
    matcher: Type.String(),
    reads: Type.Array(Type.String(), {
      description:
        'A site that only lets us compare one of these attributes refuses an enquiry that needs it.',
    }),
    note: Type.String(),
    active: Type.Boolean({ description: 'Enquiries about the entity type use it unless they name another.' }),
    createdAt: Moment,
    by: Nullable(Actor, "Null for an entity type's default model."),
  },
  { title: 'ModelSummary' },
);
export type ModelSummary = Static<typeof ModelSummary>;

export const Model = Type.Object(
  {
    ...ModelSummary.properties,
    text: Type.String({ description: 'The model file.' }),
    entityText: Nullable(Type.String(), "The entity type's file, if the model names one."),
    thresholds: Type.Object({ match: Type.Number(), possible: Type.Number() }),
  },
  { title: 'Model' },
);
export type Model = Static<typeof Model>;

export const NewModel = Type.Object(
  {
    name: ModelName,
    text: Type.String({ minLength: 1 }),
    entity: Type.Optional(Type.String({ maxLength: 200, description: 'Needed if the file names none.' })),
    entityText: Type.Optional(Type.String()),
    note: Type.Optional(Note),
    active: Type.Optional(Type.Boolean({ default: false })),
  },
  { ...CLOSED, description: 'It becomes the next version of its name. A version never changes.' },
);
export type NewModel = Static<typeof NewModel>;

export const ModelChange = Type.Object({ active: Type.Boolean() }, CLOSED);

export const ModelQuery = Type.Object(
  { ...PAGE_QUERY, name: Type.Optional(Name), entity: Type.Optional(Name) },
  CLOSED,
);
export type ModelQuery = Static<typeof ModelQuery>;
