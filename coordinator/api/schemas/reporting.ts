import Type, { type Static } from 'typebox';
import { CLOSED, Name, Names, Word } from './shapes.js';

export const View = Type.Object(
  { name: Type.String(), description: Type.String(), columns: Names },
  { title: 'View' },
);
export type View = Static<typeof View>;

export const ByView = Type.Object({ view: Name });
export const ExportQuery = Type.Object({ format: Type.Optional(Word(['csv', 'jsonl'])) }, CLOSED);
