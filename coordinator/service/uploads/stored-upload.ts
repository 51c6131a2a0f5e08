import { range } from '../../../core/collections/range.js';
import { type Database, type Pool, withTransaction } from '../../../core/runtime/postgres.js';
import { copyInto } from '../../../core/runtime/postgres-bulk.js';
import type { Table, TableRow } from '../../../core/tables/table.js';
import { HttpProblem } from '../http-problem.js';

const KEPT_HOURS = 24;

export interface StoredUpload {
  readonly id: string;
  readonly name: string;
  readonly columns: readonly string[];
  readonly notices: readonly string[];
  readonly chunks: number;
}

/** `lines` are COPY text for `upload_chunks`. */
export function storeUpload(
  pool: Pool,
  owner: string,
  { id, name, columns, notices, chunks }: StoredUpload,
  lines: AsyncIterable<string>,
): Promise<void> {
  return withTransaction(pool, async (connection) => {
    await connection.query(
      `INSERT INTO coordinator.uploads (id, owner, name, columns, notices, chunks, expires_at)
       VALUES ($1, $2, $3, $4, $5, $6, now() + make_interval(hours => $7))`,
      [id, owner, name, columns, JSON.stringify(notices), chunks, KEPT_HOURS],
    );
    await copyInto(connection, 'coordinator.upload_chunks (upload, number, rows)', lines);
  });
}

/** With a null `owner`, anyone's. */
export async function findUpload(pool: Pool, id: string, owner: string | null): Promise<StoredUpload> {
  const { rows } = await pool.query<StoredUpload>(
    `SELECT id, name, columns, notices, chunks FROM coordinator.uploads
     WHERE id = $1 AND ($2::uuid IS NULL OR owner = $2) AND expires_at > now()`,
    [id, owner],
  );
  return rows[0] ?? refuseMissing();
}

/** It holds one chunk at a time, and other work runs between two. */
export function tableOf(database: Database, upload: StoredUpload, chunks = range(0, upload.chunks)): Table {
  return {
    path: upload.name,
    columns: upload.columns,
    notices: upload.notices,
    async *rows() {
      for (const number of chunks) {
        const { rows } = await database.query<{ rows: TableRow[] }>(
          'SELECT rows FROM coordinator.upload_chunks WHERE upload = $1 AND number = $2',
          [upload.id, number],
        );
        yield rows[0]?.rows ?? refuseMissing();
      }
    },
  };
}

export async function removeExpiredUploads(pool: Pool): Promise<void> {
  await pool.query(
    `DELETE FROM coordinator.uploads
     WHERE id IN (SELECT id FROM coordinator.uploads WHERE expires_at <= now() FOR UPDATE SKIP LOCKED)`,
  );
}

function refuseMissing(): never {
  throw new HttpProblem(
    404,
    `There is no such upload that you may see. One is kept for ${KEPT_HOURS} hours: upload the file again.`,
  );
}
