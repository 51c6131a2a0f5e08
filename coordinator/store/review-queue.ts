import type { RecordReference } from '../api/schemas/entities.js';
import type { Match, ModelReference } from '../api/schemas/matches.js';
import type { Values } from '../api/schemas/shapes.js';
import { recordKey, uuidOf } from '../investigation/entities/keys.js';
import type { Description } from '../investigation/entities/readings.js';
import { storable, type Write } from './writes.js';

/** Who found some pairs, and how. */
export interface Origin {
  readonly owner: string;
  readonly purpose: string;
  readonly entity: string;
  readonly enquiry?: string;
  readonly job?: string;
}

/** What one enquiry found in one dataset. */
export interface Found {
  readonly values: Values;
  readonly description: Description;
  readonly site: string;
  readonly dataset: string;
  readonly model: ModelReference;
  readonly matches: readonly Match[];
  /** How many there were, if a job has kept only the best. */
  readonly total?: number;
  /** When the site gave them, if they are from an earlier job. */
  readonly readAt?: Date | null | undefined;
}

/** A user, and what they asked. */
export interface Asker {
  readonly owner: string;
  readonly description: Pick<Description, 'key'>;
}

/** The same for the same user and pair, however the enquiry was spelt. */
export function reviewId({ owner, description }: Asker, record: RecordReference): string {
  return uuidOf(['review', owner, description.key, recordKey(record)]);
}

/**
 * Queues each match that names a review, unless it has been queued before. A rejected pair comes in as such. An
 * open one whose values have expired has them back, so that it can be judged.
 */
export function reviewsWrite(origin: Origin, found: readonly Found[]): Write {
  const pairs = found.flatMap((one) =>
    one.matches.flatMap((match) => (match.review === null ? [] : { ...one, match })),
  );
  // They go in in order, since two writers that took their locks in different orders would deadlock.
  return {
    text: `INSERT INTO coordinator.reviews AS own
             (owner, purpose, entity, enquiry, job, id, written, site, dataset, model_name, model_version, match,
              distance, description_key, record_key, read_at, verdict, note, decided_by, decided_at)
           SELECT DISTINCT ON (pair.id) $1::uuid, $2::text, $3::text, $4::uuid, $5::uuid, pair.*,
             CASE WHEN r.id IS NULL THEN 'open' ELSE 'rejected' END, coalesce(r.note, ''), r.owner, r.created_at
           FROM unnest($6::uuid[], $7::json[], $8::text[], $9::text[], $10::text[], $11::integer[], $12::json[],
             $13::float8[], $14::text[], $15::text[], $16::timestamptz[])
             AS pair (id, written, site, dataset, model_name, model_version, match, distance, described, record,
               read_at)
           LEFT JOIN coordinator.rejections AS r ON r.low IN (described, record) AND r.high IN (described, record)
           ORDER BY pair.id
           ON CONFLICT (id) DO UPDATE SET (model_name, model_version, match, read_at) =
             (excluded.model_name, excluded.model_version, excluded.match, excluded.read_at)
           WHERE own.read_at IS NULL AND own.verdict = 'open'`,
    values: [
      ...[origin.owner, origin.purpose, origin.entity, origin.enquiry, origin.job],
      pairs.map(({ match }) => match.review),
      pairs.map(({ values }) => JSON.stringify(values)),
      pairs.map(({ site }) => site),
      pairs.map(({ dataset }) => storable(dataset)),
      pairs.map(({ model }) => model.name),
      pairs.map(({ model }) => model.version),
      pairs.map(({ match }) => JSON.stringify(match)),
      pairs.map(({ match: { scale, weight } }) => Math.abs(scale.start + weight - scale.match)),
      pairs.map(({ description }) => description.key),
      pairs.map(({ site, dataset, match }) => recordKey({ site, dataset, id: match.id ?? '' })),
      pairs.map(({ readAt }) => readAt ?? new Date()),
    ],
  };
}
