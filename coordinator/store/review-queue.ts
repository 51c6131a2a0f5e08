import { createHash } from 'node:crypto';
import type { NormalisedRecord } from '../../core/values/entity-type.js';
import type { Match, ModelReference } from '../api/schemas/matches.js';
import type { Values } from '../api/schemas/shapes.js';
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
  readonly site: string;
  readonly dataset: string;
  readonly model: ModelReference;
  readonly matches: readonly Match[];
}

/** The same for the same user and pair, however the enquiry was spelt. It is a UUID of version 8. */
export function reviewId(
  owner: string,
  enquiry: NormalisedRecord,
  record: readonly [site: string, dataset: string, id: string],
): string {
  const values = Array.from(enquiry, (entry) => JSON.stringify([entry[0], entry[1].toSorted()])).sort();
  return createHash('sha256')
    .update(JSON.stringify([owner, values, record]))
    .digest('hex')
    .replace(/^(.{8})(.{4})(.{3})(.{3})(.{12}).*/, '$1-$2-8$3-8$4-$5');
}

/** Queues each match that names a review, unless it has been queued before. */
export function reviewsWrite(origin: Origin, found: readonly Found[]): Write {
  const pairs = found
    .flatMap((one) => one.matches.flatMap((match) => (match.review === null ? [] : { ...one, match })))
    // Two writers that took their locks in different orders would deadlock.
    .sort((left, right) => String(left.match.review).localeCompare(String(right.match.review)));
  return {
    text: `INSERT INTO coordinator.reviews
             (owner, purpose, entity, enquiry, job, id, written, site, dataset, model_name, model_version, match,
              distance)
           SELECT $1::uuid, $2::text, $3::text, $4::uuid, $5::uuid, *
           FROM unnest($6::uuid[], $7::json[], $8::text[], $9::text[], $10::text[], $11::integer[], $12::json[],
             $13::float8[])
           ON CONFLICT (id) DO NOTHING`,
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
    ],
  };
}
