import { type Connection, onlyRow } from '../../../core/runtime/postgres.js';
import type { DatasetDefinition } from '../../mapping/dataset.js';
import { INDEX_FORMAT } from '../../store/version.js';
import { fingerprintOf, type IndexRequest, originOf, pollSecondsOf } from '../request.js';

export interface StoredIndex {
  readonly id: number;
  readonly fingerprint: string;
  /** The mapping that it was built with, so that it can serve on while another's index is built. */
  readonly definition: DatasetDefinition;
  readonly origin: string | null;
}

/** The finished indexes of one dataset and row filter, newest first. */
export interface BuiltIndexes {
  /** Built with the wanted mapping. */
  readonly own: readonly StoredIndex[];
  readonly earlier: readonly StoredIndex[];
}

export async function findBuilt(connection: Connection, request: IndexRequest): Promise<BuiltIndexes> {
  const { rows } = await connection.query<StoredIndex>(
    `SELECT id, fingerprint, definition, origin FROM matchtree.indexes
     WHERE dataset = $1 AND row_filter IS NOT DISTINCT FROM $2 AND format = $3 AND stage = 'built'
     ORDER BY id DESC`,
    [request.dataset.name, request.rowFilter, INDEX_FORMAT],
  );
  const wanted = fingerprintOf(request);
  return {
    own: rows.filter(({ fingerprint }) => fingerprint === wanted),
    earlier: rows.filter(({ fingerprint }) => fingerprint !== wanted),
  };
}

/** Enters an index that is about to be built with the request's settled `dataset`, and gives its id. */
export async function registerIndex(
  connection: Connection,
  request: IndexRequest,
  dataset: DatasetDefinition,
): Promise<number> {
  const definition = JSON.stringify({
    ...dataset,
    sourceUrl: undefined,
    pollSeconds: pollSecondsOf(dataset),
  });
  const { id } = await onlyRow<{ id: number }>(
    connection,
    `INSERT INTO matchtree.indexes (dataset, row_filter, format, fingerprint, definition, origin)
     VALUES ($1, $2, $3, $4, $5, $6) RETURNING id`,
    [dataset.name, request.rowFilter, INDEX_FORMAT, fingerprintOf(request), definition, originOf(dataset)],
  );
  return id;
}
