import { badInput, MatchtreeError } from '../../../core/runtime/errors.js';
import { type Database, onlyRow } from '../../../core/runtime/postgres.js';
import type { DateOrder } from '../../../core/values/date.js';
import type { EntityType } from '../../../core/values/entity-type.js';
import { subjectOf } from '../../service/answers/subject.js';
import type { RecordReference } from '../../api/schemas/entities.js';
import type { Match } from '../../api/schemas/matches.js';
import type { Review } from '../../api/schemas/reviews.js';
import type { Actor, Values } from '../../api/schemas/shapes.js';
import type { Service } from '../../service/service.js';
import type { SavedEnquiry } from '../../store/enquiries.js';
import type { Found } from '../../store/review-queue.js';
import { recordKey } from '../entities/keys.js';
import { type Description, descriptionOf, speltOf } from '../entities/readings.js';
import { describedSource, knownSource, type SeenSource } from '../entities/sources.js';
import type { Pair } from './proposals.js';
import { exactAttributes, withDatesRead } from './record-dates.js';

/** Pairs that share their description. */
export interface Pairs {
  readonly author: Actor;
  readonly pairs: readonly Pair[];
  /** Those that must have confirmed them. */
  readonly reviews: readonly string[];
}

export function describeEnquiry(service: Service, saved: SavedEnquiry): Promise<Description> {
  return storedDescription(service, saved.enquiry, saved.dateOrder, saved.descriptionKey);
}

export async function pairsOfEnquiry(
  service: Service,
  saved: SavedEnquiry,
  records: readonly RecordReference[],
): Promise<Pairs> {
  const { enquiry } = saved;
  const { investigator: author, purpose, createdAt: foundAt } = enquiry;
  const description = await describeEnquiry(service, saved);
  const answered = new Map(
    enquiry.sites.flatMap(({ site, dataset, matches }) =>
      matches.flatMap((match) => {
        const reference = dataset !== null && match.id !== null && { site, dataset, id: match.id };
        return reference ? [[recordKey(reference), { reference, match }] as const] : [];
      }),
    ),
  );
  const chosen = records.map((record, index) => {
    const found = answered.get(recordKey(record));
    if (found === undefined || !mayBeMerged(found.match)) {
      throw badInput(
        `"records" item ${index + 1} is not among this enquiry's matches. Give one that its answer lists.`,
      );
    }
    return found;
  });
  return {
    author,
    pairs: chosen.map(({ reference, match }) => ({
      ...{ ...reference, owner: author.id, purpose, description, foundAt },
      values: match.record,
      exact: exactAttributes(match),
    })),
    reviews: chosen.flatMap(({ match }) => match.review ?? []),
  };
}

/** It is a match, or it is one if its review says so. */
export function mayBeMerged({ decision, review }: Match): boolean {
  return decision === 'match' || review !== null;
}

export async function foundOfReview(service: Service, review: Review): Promise<Found & { readAt: Date }> {
  const { key, readAt, dateOrder } = await onlyRow<{
    key: string;
    readAt: Date;
    dateOrder: DateOrder | null;
  }>(
    service.pool,
    `SELECT description_key AS key, coalesce(read_at, created_at) AS "readAt",
       (SELECT date_order FROM coordinator.enquiries WHERE id = enquiry) AS "dateOrder"
     FROM coordinator.reviews WHERE id = $1`,
    [review.id],
  );
  const { values, site, dataset, model, match } = review;
  const description = await storedDescription(service, review, dateOrder ?? undefined, key);
  return { values, description, site, dataset, model, matches: [match], readAt };
}

export async function pairsOfReview(service: Service, review: Review): Promise<Pairs> {
  const { investigator: author, purpose, site, dataset, match } = review;
  const { description, readAt } = await foundOfReview(service, review);
  const record = { site, dataset, id: match.id ?? '', values: match.record, exact: exactAttributes(match) };
  return {
    author,
    pairs: [{ ...record, owner: author.id, purpose, description, foundAt: readAt.toJSON() }],
    reviews: [review.id],
  };
}

export async function requireConfirmed(database: Database, reviews: readonly string[]): Promise<void> {
  const { rowCount } = await database.query(
    `SELECT FROM coordinator.reviews WHERE id = ANY($1) AND verdict = 'confirmed'`,
    [reviews],
  );
  if (rowCount !== new Set(reviews).size) {
    throw new MatchtreeError(
      'refused',
      'A "possible" match is merged only once a reviewer has confirmed it.',
    );
  }
}

/** The description, and then the records. */
export async function sourcesOf(service: Service, { author, pairs }: Pairs): Promise<SeenSource[]> {
  const [first] = pairs;
  if (first === undefined) {
    return [];
  }
  const entity = await entityTypeOf(service, first.description.type);
  const records = pairs.map((pair) => {
    const { site, dataset, id, values, purpose, foundAt } = pair;
    const described = service.federation
      .find(site)
      ?.description?.datasets.find(({ name }) => name === dataset);
    return knownSource({
      ...{ site, purpose, readAt: foundAt },
      dataset: { name: dataset, entity: entity.name, label: described?.label ?? entity.label ?? '' },
      record: values === null ? { id } : { id, ...withDatesRead(entity, speltOf(entity, values), pair) },
    });
  });
  return [describedSource(first.description, author, first.purpose, first.foundAt), ...records];
}

/** It keeps the key that it was given, though its entity type may have changed since. */
async function storedDescription(
  service: Service,
  { entity, values }: { readonly entity: string; readonly values: Values },
  dateOrder: DateOrder | undefined,
  key: string,
): Promise<Description> {
  return { ...descriptionOf(await entityTypeOf(service, entity), values, dateOrder), key };
}

/** An answer can still be merged when no site publishes its type any more. */
async function entityTypeOf(service: Service, name: string): Promise<EntityType> {
  try {
    return (await subjectOf(service, service.federation.sites, { entity: name })).entity;
  } catch (error) {
    if (error instanceof MatchtreeError && error.code === 'bad-input') {
      return { name, attributes: [] };
    }
    throw error;
  }
}
