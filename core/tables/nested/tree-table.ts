import { formatCount } from '../../format/numbers.js';
import { badInput } from '../../runtime/errors.js';
import type { ByteSource } from '../bytes/byte-source.js';
import { RowStore } from '../row-store.js';
import type { Table } from '../table.js';
import { ListSurvey, type RecordList } from './list-survey.js';
import { RecordFlattener } from './record-flattener.js';
import type { TreeWalk } from './tree.js';

const LISTS_NAMED = 10;

/** A table of the nodes at the requested path or, without one, of the tree's only list of records. */
export async function openTreeTable(source: ByteSource, walk: TreeWalk, requested?: string): Promise<Table> {
  const { path } = source;
  const recordPath = requested === undefined ? await findRecords(path, walk) : requested.replace(/^\.$/, '');

  const store = new RowStore(source);
  let firstLine: number | undefined;
  let lastLine: number | undefined;
  const flattener = new RecordFlattener(path, recordPath, (row) => {
    firstLine ??= row.line;
    lastLine = row.line;
    store.add(row);
  });
  await store.fill(() => walk(flattener));

  const columns = flattener.columns();
  if (columns.length === 0) {
    const lists = (await survey(path, walk)).lists().filter((list) => list.path !== recordPath);
    const remedy =
      lists.length === 0 ? 'Export it again.' : `Pass --records with one of: ${describe(lists)}.`;
    throw badInput(
      `${path}: there are no records ${recordPath === '' ? 'at the top of the file' : `at "${recordPath}"`}. ${remedy}`,
    );
  }

  // In a file that is all one line, only a record's number can tell it from the others.
  const isOneLine = flattener.recordCount > 1 && firstLine === lastLine;

  return {
    path,
    columns: columns.map(({ name }) => name),
    notices: requested === undefined ? noticesFor(path, recordPath, flattener) : [],
    async *rows() {
      let ordinal = 0;
      for await (const chunk of store.chunks()) {
        yield chunk.map(({ line, cells }) => ({
          line: isOneLine ? (ordinal += 1) : line,
          cells: columns.map(({ index }) => cells[index] ?? ''),
        }));
      }
    },
  };
}

async function findRecords(path: string, walk: TreeWalk): Promise<string> {
  const found = await survey(path, walk);
  const lists = found.lists();
  if (lists.length > 1) {
    throw badInput(
      `${path}: there are several lists of records. Pass --records with one of: ${describe(lists)}.`,
    );
  }

  const recordPath = lists[0]?.path ?? found.loneRecord();
  if (recordPath === undefined) {
    throw badInput(
      `${path}: there is no list of records in this file. Export it with an object or an element for each ` +
        'record, all in one list, or pass --records with the path of a single record.',
    );
  }
  return recordPath;
}

function noticesFor(path: string, recordPath: string, { stray, recordCount }: RecordFlattener): string[] {
  if (stray !== undefined) {
    return [
      `${path}:${stray.line}: the records are read from "${recordPath}", and "${stray.path}" and any other ` +
        'values outside them are skipped. If that is wrong, pass --records.',
    ];
  }
  return recordCount === 1
    ? [`${path}: the whole file is read as one record. If that is wrong, pass --records.`]
    : [];
}

async function survey(path: string, walk: TreeWalk): Promise<ListSurvey> {
  const visitor = new ListSurvey(path);
  await walk(visitor);
  return visitor;
}

function describe(lists: readonly RecordList[]): string {
  return lists
    .toSorted((left, right) => right.count - left.count)
    .slice(0, LISTS_NAMED)
    .map(({ path, count }) => (path === '' ? '. (the top of the file)' : `${path} (${formatCount(count)})`))
    .join(', ');
}
