import type { Standing } from '../../api/schemas/merges.js';
import type { Review } from '../../api/schemas/reviews.js';
import type { Service } from '../../service/service.js';
import type { SavedEnquiry } from '../../store/enquiries.js';
import type { Asker } from '../../store/review-queue.js';
import { recordKey, sourceIdOf } from '../entities/keys.js';
import type { Sight } from '../entities/sight.js';
import { byEntity, readWithMates } from '../entities/sources.js';
import { foundOfReview, mayBeMerged } from './pairs.js';
import { rejectionsAmong } from './rejections.js';
import { compileRules, type Finding } from './rules.js';

/** What has been decided of each record in an enquiry's answer. */
export function standingsOfEnquiry(
  service: Service,
  sight: Sight,
  { enquiry, descriptionKey: key }: SavedEnquiry,
): Promise<Standing[]> {
  const description = { type: enquiry.entity };
  const findings = enquiry.sites.flatMap(({ site, dataset, model, matches }) =>
    dataset === null || model === null ? [] : { description, site, dataset, model, matches },
  );
  return standingsOf(service, sight, { owner: enquiry.investigator.id, description: { key } }, findings);
}

export async function standingsOfReview(service: Service, sight: Sight, review: Review): Promise<Standing[]> {
  const found = await foundOfReview(service, review);
  return standingsOf(service, sight, { owner: review.investigator.id, description: found.description }, [
    found,
  ]);
}

async function standingsOf(
  { pool, shared }: Service,
  sight: Sight,
  { owner, description: { key: descriptionKey } }: Asker,
  findings: readonly Finding[],
): Promise<Standing[]> {
  const answered = findings.flatMap((found) =>
    found.matches.filter(mayBeMerged).flatMap((match) => {
      if (match.id === null) {
        return [];
      }
      const record = { site: found.site, dataset: found.dataset, id: match.id };
      return { record, key: recordKey(record), match, found };
    }),
  );
  const ownId = sourceIdOf(descriptionKey, owner);
  const stored = await readWithMates(pool, [ownId, ...answered.map(({ key }) => sourceIdOf(key))]);
  const keys = [descriptionKey, ...[...answered, ...stored].map(({ key }) => key)];
  const rejections = await rejectionsAmong(pool, keys);
  const { rows: confirmed } = await pool.query<{ id: string }>(
    `SELECT id FROM coordinator.reviews WHERE id = ANY($1) AND verdict = 'confirmed'`,
    [answered.flatMap(({ match }) => match.review ?? [])],
  );
  const ruleFor = compileRules((await shared.current()).mergeRules);

  const entities = byEntity(stored);
  const entityOf = new Map(stored.map(({ id, entity }) => [id, entity]));
  const own = entityOf.get(ownId) ?? null;
  const sourcesIn = (entity: string | null): typeof stored => entities.get(entity ?? '') ?? [];
  return answered.map(({ record, key, match, found }) => {
    const entity = entityOf.get(sourceIdOf(key)) ?? null;
    const joined = new Set([descriptionKey, key, ...[own, entity].flatMap(sourcesIn).map((one) => one.key)]);
    const stateOf = (): Standing['state'] => {
      if (entity !== null && entity === own) {
        return 'merged';
      }
      if (rejections.some((rejection) => rejection.keys.every((side) => joined.has(side)))) {
        return 'rejected';
      }
      return match.review === null || confirmed.some(({ id }) => id === match.review)
        ? 'mergeable'
        : 'needs-review';
    };
    const state = stateOf();
    return {
      record,
      state,
      entity: entity !== null && sight.sees(sourcesIn(entity)) ? entity : null,
      rule: state === 'mergeable' ? (ruleFor(found, match)?.name ?? null) : null,
    };
  });
}
