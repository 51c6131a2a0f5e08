import { MatchtreeError, systemCodeOf } from '../../../core/runtime/errors.js';
import type { Connection } from '../../../core/runtime/postgres.js';
import type { Source } from '../../mapping/source.js';
import { digestOf } from '../request.js';
import { captureIsIntact } from '../source/triggers.js';
import type { IndexLayout } from '../tables/layout.js';

/** How an index learns of changes. Without a `url`, an earlier mapping's source is no longer known. */
export type Capture =
  | { readonly kind: 'triggers'; readonly source: Source }
  | { readonly kind: 'polling'; readonly url: string | undefined; readonly seconds: number };

export interface IndexState {
  readonly rows: number;
  readonly unmappableRows: number;
  readonly values: number[];
  readonly squares: number[];
  readonly lastChange: Date;
  readonly edition: string;
  readonly asOf: Date | null;
  readonly pollFault: string | null;
  readonly isBehind: boolean;
}

const UNDEFINED_TABLE = '42P01';

/** Gives a reader of the index's state, which is undefined once only a new build can mend the index. */
export function stateReader(
  { id, records, dictionary, changes }: IndexLayout,
  capture: Capture,
): (connection: Connection) => Promise<IndexState | undefined> {
  const isTriggered = capture.kind === 'triggers';
  // Naming the two tables locks them, so that they cannot be dropped under a snapshot.
  const text = `
    SELECT rows, unmappable_rows AS "unmappableRows", value_sums AS values, square_sums AS squares,
           last_change AS "lastChange", edition, as_of AS "asOf", poll_fault AS "pollFault",
           ${isTriggered ? `EXISTS (SELECT FROM ${changes})` : 'false'} AS "isBehind"
    FROM matchtree.indexes
    WHERE id = ${id} AND stage = 'built' AND ${isTriggered ? captureIsIntact(id, capture.source) : 'true'}
      AND NOT EXISTS (SELECT FROM ${records}, ${dictionary} WHERE false)`;
  // The text differs when the same index is tried against an altered table, and a name may have only one.
  const name = `state_${digestOf(text)}`;
  return async (connection) => {
    try {
      return (await connection.query<IndexState>({ name, text })).rows[0];
    } catch (error) {
      if (systemCodeOf(error) === UNDEFINED_TABLE) {
        return undefined;
      }
      throw error;
    }
  };
}

/** Partners are told this, so it names no table, column or filter. */
export function indexOutdated({ dataset }: IndexLayout): MatchtreeError {
  return new MatchtreeError(
    'unavailable',
    `The index of dataset "${dataset.name}" may be stale: its triggers were dropped or disabled, or its table ` +
      'was altered. The agent rebuilds it by itself if it can; if not, its log has the remedy.',
  );
}
