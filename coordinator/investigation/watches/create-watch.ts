import { randomUUID } from 'node:crypto';
import { MatchtreeError } from '../../../core/runtime/errors.js';
import { type Connection, onlyRow, withTransaction } from '../../../core/runtime/postgres.js';
import { type NewWatch, USUAL_EVERY_SECONDS } from '../../api/schemas/watches.js';
import type { Service } from '../../service/service.js';
import type { SavedEnquiry } from '../../store/enquiries.js';
import { storable } from '../../store/writes.js';
import { describeEnquiry } from '../merges/pairs.js';
import { sightingOf } from './compare-matches.js';

export const MOST_WATCHES_A_USER = 10_000;
const MOST_NAME_CHARACTERS = 200;

/** It starts from the enquiry's answer, so that what its owner has seen there is not reported. Gives its id. */
export async function createWatch(service: Service, saved: SavedEnquiry, request: NewWatch): Promise<string> {
  const { enquiry } = saved;
  const { mode = 'standing', everySeconds = USUAL_EVERY_SECONDS } = request;
  const { name = enquiry.label.slice(0, MOST_NAME_CHARACTERS) } = request;
  if (enquiry.pending.length > 0) {
    const sites = enquiry.pending.join(', ');
    throw new MatchtreeError(
      'refused',
      `The enquiry is still waiting for ${sites}. Watch it once it has ended.`,
    );
  }

  const id = randomUUID();
  const starts = enquiry.asked.map((site) => {
    const results = enquiry.sites.filter((result) => result.site === site);
    const failed = results.find(({ status }) => status === 'incomplete');
    const reason = failed?.reason ?? results.find((result) => result.reason !== null)?.reason;
    const matches = results.flatMap(({ dataset, matches: own }) =>
      // One that has been erased cannot be recognised.
      own
        .filter((match) => match.withheld || match.id !== null)
        .map((match) => sightingOf(id, site, dataset ?? '', match).remembered),
    );
    return { matches, isComplete: failed === undefined, reason: reason && storable(reason) };
  });
  const description = await describeEnquiry(service, saved);
  await withTransaction(service.pool, async (connection) => {
    await requireRoomForWatch(connection, enquiry.investigator.id);
    await connection.query(
      `WITH watch AS (
         INSERT INTO coordinator.watches (id, name, mode, every_seconds,
           enquiry, owner, entity, written, date_order, named_model, purpose, description)
         SELECT $1, $2, $3, $4, id, owner, entity, written, date_order, named_model, purpose, $11
         FROM coordinator.enquiries WHERE id = $5 RETURNING id, mode)
       INSERT INTO coordinator.watch_sites (watch, site, matches, is_complete, reason, asked_at, checked_at, due_at)
       SELECT id, start.*, $6, CASE WHEN is_complete THEN $6::timestamptz END,
         CASE WHEN mode = 'standing' THEN now() END
       FROM watch, unnest($7::text[], $8::json[], $9::boolean[], $10::text[])
         AS start (site, matches, is_complete, reason)`,
      [
        ...[id, name, mode, everySeconds, enquiry.id, enquiry.createdAt, enquiry.asked],
        starts.map(({ matches }) => JSON.stringify(matches)),
        starts.map(({ isComplete }) => isComplete),
        starts.map(({ reason }) => reason),
        JSON.stringify(description),
      ],
    );
  });
  return id;
}

/** It holds the owner until the transaction ends, so that watches made together cannot all slip under the limit. */
async function requireRoomForWatch(connection: Connection, owner: string): Promise<void> {
  await connection.query('SELECT FROM coordinator.users WHERE id = $1 FOR NO KEY UPDATE', [owner]);
  const { count } = await onlyRow<{ count: number }>(
    connection,
    'SELECT count(*)::integer FROM coordinator.watches WHERE owner = $1',
    [owner],
  );
  if (count >= MOST_WATCHES_A_USER) {
    throw new MatchtreeError('limit', `You have ${count} watches, which is the limit. Delete some.`);
  }
}
