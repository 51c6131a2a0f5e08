import { MatchtreeError } from '../../../core/runtime/errors.js';
import type { Review, ReviewChange } from '../../api/schemas/reviews.js';
import type { Service } from '../../service/service.js';
import { readReview, writeVerdict } from '../../store/reviews.js';
import { writeTogether } from '../../store/writes.js';
import { recordKey } from '../entities/keys.js';
import { withEntitiesLocked } from '../entities/lock.js';
import { foundOfReview } from './pairs.js';
import { proposalsWrites } from './proposals.js';
import { reject, withdrawRejection } from './rejections.js';

/** To reject a pair keeps it apart, whoever finds it. To confirm one lets it be merged, by hand or by a rule. */
export async function decideReview(
  service: Service,
  reviewer: string,
  review: Review,
  change: ReviewChange,
): Promise<Review | undefined> {
  const { id, site, dataset, match, investigator, purpose } = review;
  const found = await foundOfReview(service, review);
  const settings = await service.shared.current();
  const described = { key: found.description.key, site: null, dataset: null, record: null };
  const record = { key: recordKey({ site, dataset, id: match.id ?? '' }), site, dataset, record: match.id };

  return withEntitiesLocked(service.pool, async (connection) => {
    const before = await readReview(connection, null, id);
    if (before === undefined) {
      return undefined;
    }
    if (before.verdict !== (change.was ?? before.verdict)) {
      const state = before.decidedBy === null ? 'open' : `${before.verdict} by ${before.decidedBy.name}`;
      throw new MatchtreeError(
        'refused',
        `This pair is now ${state}. Look at it again before you change that.`,
      );
    }
    // A note explains one verdict, so it does not outlast it.
    const note = change.note ?? (before.verdict === change.verdict ? before.note : '');
    await (change.verdict === 'rejected'
      ? reject(connection, reviewer, [described, record], note)
      : withdrawRejection(connection, [described.key, record.key]));

    const origin = { owner: investigator.id, purpose };
    const proposals = proposalsWrites(settings, origin, [found], () => change.verdict === 'confirmed');
    if (proposals.length > 0) {
      await writeTogether(connection, proposals);
    }
    return writeVerdict(connection, reviewer, id, change.verdict, note);
  });
}
