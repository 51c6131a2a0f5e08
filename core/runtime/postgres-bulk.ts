// Moves any number of rows into and out of Postgres, in bounded memory.

import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import type { Connection } from './postgres.js';

export interface Statement {
  /** If given, the statement is planned once for each connection. */
  readonly name?: string;
  readonly text: string;
  readonly values?: unknown[];
}

/** Hands over rows as they arrive and keeps none, so a result of any size takes no memory. */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- Row is the caller's claim about its SQL
export function forEachRow<Row extends unknown[]>(
  connection: Connection,
  statement: Statement,
  visit: (row: Row) => void,
): Promise<void> {
  return new Promise((resolve, reject) => {
    const config: pg.QueryArrayConfig = { ...statement, rowMode: 'array' };
    const query = new pg.Query<Row>(config);
    query.on('row', (row: Row) => {
      try {
        visit(row);
      } catch (error) {
        // Thrown from here, it would reach the socket's handler and end the process.
        reject(error instanceof Error ? error : new Error(String(error)));
      }
    });
    query.on('end', () => resolve());
    query.on('error', reject);
    connection.query(query);
  });
}

let cursors = 0;

/**
 * Reads a query's rows a chunk at a time, inside a transaction. The connection is free between chunks, unless
 * it is told to read ahead: then Postgres finds the next chunk while the caller works on this one.
 */
export async function* readChunks<Row extends unknown[]>(
  connection: Connection,
  query: string,
  rowsPerChunk: number,
  option?: 'read ahead',
): AsyncGenerator<Row[]> {
  const cursor = `chunks_${cursors++}`;
  await connection.query(`DECLARE ${cursor} NO SCROLL CURSOR FOR ${query}`);
  const fetch = (): Promise<pg.QueryArrayResult<Row>> =>
    connection.query<Row>({ text: `FETCH ${rowsPerChunk} FROM ${cursor}`, rowMode: 'array' });
  let ahead: ReturnType<typeof fetch> | undefined;
  for (let more = true; more;) {
    const { rows } = await (ahead ?? fetch());
    more = rows.length === rowsPerChunk;
    ahead = more && option === 'read ahead' ? fetch() : undefined;
    // It may fail before it is awaited, or after the caller has given up.
    ahead?.catch(() => undefined);
    if (rows.length > 0) {
      yield rows;
    }
  }
  await connection.query(`CLOSE ${cursor}`);
}

/** Runs COPY into `target`, a table with or without a column list. Each chunk is whole lines of COPY text. */
export function copyInto(
  connection: Connection,
  target: string,
  chunks: Iterable<string> | AsyncIterable<string>,
  option?: 'FREEZE',
): Promise<void> {
  const source = Readable.from(chunks, { highWaterMark: 1 });
  return pipeline(
    source,
    connection.query(copyFrom(`COPY ${target} FROM STDIN ${option === undefined ? '' : `(${option})`}`)),
  );
}

const NEEDS_ESCAPE = /[\\\t\n\r\0]/;
const ESCAPES: Readonly<Record<string, string>> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };

/** A field of COPY text. Postgres cannot store NUL, so that becomes a space. */
export function copyField(text: string): string {
  return NEEDS_ESCAPE.test(text) ? text.replace(/[\\\t\n\r\0]/g, (found) => ESCAPES[found] ?? ' ') : text;
}

/** An array literal of integers. */
export function integerArray(integers: readonly number[]): string {
  return `{${integers.join(',')}}`;
}
