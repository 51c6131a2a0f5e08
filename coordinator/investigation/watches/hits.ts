import { type Database, onlyRow } from '../../../core/runtime/postgres.js';
import type { Page } from '../../api/schemas/shapes.js';
import type { Hit, HitCounts, HitQuery } from '../../api/schemas/watches.js';
import { pageOf, pagingOf } from '../../store/paging.js';

interface HitRow extends Omit<Hit, 'createdAt'> {
  readonly number: string;
  readonly createdAt: Date;
}

const HITS = `
  SELECT h.id, h.number, h.created_at AS "createdAt", json_build_object('id', w.id, 'name', w.name) AS watch,
    h.kind, h.site, h.dataset, h.record, h.changed, h.was, h.match, h.seen
  FROM coordinator.hits h JOIN coordinator.watches w ON w.id = h.watch`;

/** Newest first. */
export async function listHits(database: Database, owner: string, query: HitQuery): Promise<Page<Hit>> {
  const paging = pagingOf(query);
  const { rows } = await database.query<HitRow>(
    `${HITS} WHERE h.owner = $1 AND ($2::uuid IS NULL OR h.watch = $2) AND NOT ($3 AND h.seen)
       AND ($4::bigint IS NULL OR h.number < $4)
     ORDER BY h.number DESC LIMIT $5`,
    [owner, query.watch, query.unseen ?? false, paging.after, paging.limit],
  );
  return pageOf(rows, paging, hitOf);
}

/** Oldest first. */
export async function readHits(database: Database, ids: readonly string[]): Promise<Hit[]> {
  const { rows } = await database.query<HitRow>(`${HITS} WHERE h.id = ANY ($1) ORDER BY h.number`, [ids]);
  return rows.map(hitOf);
}

export function countHits(database: Database, owner: string): Promise<HitCounts> {
  return onlyRow<HitCounts>(
    database,
    'SELECT count(*)::integer AS unseen FROM coordinator.hits WHERE owner = $1 AND NOT seen',
    [owner],
  );
}

/** Ids that are not of the owner's hits are passed over. */
export async function markSeen(database: Database, owner: string, ids: readonly string[]): Promise<void> {
  await database.query('UPDATE coordinator.hits SET seen = true WHERE owner = $1 AND id = ANY ($2)', [
    owner,
    ids,
  ]);
}

function hitOf({
  id,
  createdAt,
  watch,
  kind,
  site,
  dataset,
  record,
  changed,
  was,
  match,
  seen,
}: HitRow): Hit {
  return { id, createdAt: createdAt.toJSON(), watch, kind, site, dataset, record, changed, was, match, seen };
}
