// The schemas in this folder validate requests, make the OpenAPI document, and give the console its types.
// One with a `title` becomes a named component of that document.
import Type, { type Static, type TSchema, type TUnsafe } from 'typebox';

/** For what a client sends, so that a misspelt field is an error and not a silent default. */
export const CLOSED = { additionalProperties: false } as const;

export const Id = Type.String({ format: 'uuid' });
export const ById = Type.Object({ id: Id });
export const Moment = Type.String({ format: 'date-time' });
export const Day = Type.String({ format: 'date', description: 'A calendar day in UTC.' });
export const Count = Type.Integer({ minimum: 0 });
export const Name = Type.String({ minLength: 1, maxLength: 200 });
export const Names = Type.Array(Type.String());
export const Purpose = Type.String({ maxLength: 500, description: "It goes in each site's audit log." });
export const Note = Type.String({ maxLength: 2000 });

/** For responses. A list of types is written out much faster than a union, which is validated first. */
export function Nullable<Schema extends TSchema & { type: string }>(
  schema: Schema,
  description?: string,
): TUnsafe<Static<Schema> | null> {
  return Type.Unsafe({
    ...schema,
    title: undefined,
    type: [schema.type, 'null'],
    ...(Type.IsEnum(schema) && { enum: [...schema.enum, null] }),
    ...(description !== undefined && { description }),
  });
}

/** One of some words. It states its type, which code generators and `Nullable` need. */
export function Word<const Words extends string[]>(
  words: readonly [...Words],
  description?: string,
): Type.TEnum<Words> & { type: string } {
  return Object.assign(Type.Enum(words), { type: 'string' }, description !== undefined && { description });
}

export const Values = Type.Record(Type.String(), Type.Array(Type.String()), {
  description: "Each attribute's values.",
});
export type Values = Static<typeof Values>;

export const Bytes = Type.Object({ sent: Count, received: Count }, { title: 'Bytes' });

export const Actor = Type.Object(
  { id: Id, username: Type.String(), name: Type.String() },
  { title: 'Actor' },
);
export type Actor = Static<typeof Actor>;

export const USUAL_LIMIT = 50;
export const MOST_IN_PAGE = 200;

export const PAGE_QUERY = {
  limit: Type.Optional(Type.Integer({ minimum: 1, maximum: MOST_IN_PAGE, default: USUAL_LIMIT })),
  after: Type.Optional(Type.String({ maxLength: 400, description: 'The `next` of the page before.' })),
};
export const PageQuery = Type.Object(PAGE_QUERY, CLOSED);
export type PageQuery = Static<typeof PageQuery>;

export interface Page<Item> {
  items: Item[];
  next: string | null;
}

export function Page<Item extends TSchema>(item: Item): TUnsafe<Page<Static<Item>>> {
  const next = Nullable(Type.String(), 'Pass it as `after` for the next page. Null on the last.');
  return Type.Unsafe(Type.Object({ items: Type.Array(item), next }));
}

export type CsvRow = readonly (string | number | null)[];

export const Nothing = Type.Null({ description: 'Done.' });

export const Problem = Type.Object(
  {
    type: Type.String(),
    title: Type.String(),
    status: Type.Integer(),
    code: Type.String({ description: 'The kind of problem, for programs.' }),
    detail: Type.String({ description: 'The place, the cause and the remedy, for people.' }),
  },
  { title: 'Problem', description: 'An error, as in RFC 9457.' },
);
export type Problem = Static<typeof Problem>;
