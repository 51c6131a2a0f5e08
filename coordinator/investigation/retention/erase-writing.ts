// What users wrote freely, and only the subject's words can find.
import type { Connection } from '../../../core/runtime/postgres.js';
import type { TableRow } from '../../../core/tables/table.js';
import type { Values } from '../../api/schemas/shapes.js';
import { regroup } from '../entities/regroup.js';
import { removeRelations } from '../relations/record-relations.js';
import { eachRow, textsOf } from './saved-rows.js';
import { mentionsSubject, type Subject } from './subject.js';

/** It has letters, since a purpose is sent to sites again, and some refuse a blank one. */
export const ERASED = '(erased)';

const NOTES: readonly (readonly [table: string, column: string, replacement?: string])[] = [
  ['jobs', 'purpose'],
  ['jobs', 'name'],
  ['jobs', 'warnings', '[]'],
  ['reviews', 'purpose'],
  ['reviews', 'note'],
  ['sources', 'purpose'],
  ['merges', 'note'],
  ['rejections', 'note'],
  ['models', 'note'],
  ['trainings', 'error'],
  ['erasures', 'note'],
];

export async function eraseNotes(connection: Connection, subject: Subject): Promise<Record<'notes', number>> {
  let notes = 0;
  for (const [table, column, replacement = ERASED] of NOTES) {
    const query = `SELECT number, ${column}::text FROM coordinator.${table} WHERE ${column}::text <> ''`;
    const numbers = await chosenBy<string>(connection, query, (text) => mentionsSubject(subject, text));
    await connection.query(`UPDATE coordinator.${table} SET ${column} = $2 WHERE number = ANY($1)`, [
      numbers,
      replacement,
    ]);
    notes += numbers.length;
  }
  return { notes };
}

export async function eraseUploads(
  connection: Connection,
  subject: Subject,
): Promise<Record<'uploads', number>> {
  const named = await chosenBy<string>(
    connection,
    `SELECT id, concat_ws(' ', name, columns, notices) FROM coordinator.uploads`,
    (text) => mentionsSubject(subject, text),
  );
  const holding = await chosenBy<TableRow[]>(
    connection,
    'SELECT upload, rows FROM coordinator.upload_chunks',
    (rows) => rows.some(({ cells }) => mentionsSubject(subject, cells)),
  );
  const { rowCount } = await connection.query('DELETE FROM coordinator.uploads WHERE id = ANY($1)', [
    [...named, ...holding],
  ]);
  return { uploads: rowCount ?? 0 };
}

/** With the entities locked. These are relations between others, whose type or attributes name the subject. */
export async function eraseRelations(
  connection: Connection,
  subject: Subject,
): Promise<Record<'relations', number>> {
  const ids = await chosenBy<[string, Values | null]>(
    connection,
    'SELECT id, json_build_array(type, attributes) FROM coordinator.relations',
    ([type, values]) => mentionsSubject(subject, [type, ...Object.keys(values ?? {}), ...textsOf(values)]),
  );
  await regroup(connection, await removeRelations(connection, ids));
  return { relations: ids.length };
}

/** The query gives a key and some content. */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- Content is the caller's claim about its SQL
async function chosenBy<Content>(
  connection: Connection,
  query: string,
  isChosen: (content: Content) => boolean,
): Promise<string[]> {
  const keys = [];
  for await (const [key, content] of eachRow<[string, Content]>(connection, query)) {
    if (isChosen(content)) {
      keys.push(key);
    }
  }
  return keys;
}
