import { formatCount } from '../../../core/format/numbers.js';
import { badInput } from '../../../core/runtime/errors.js';
import { onlyRow, type Pool } from '../../../core/runtime/postgres.js';
import { Access } from '../../../proto/generated/matchtree/v1/agent.js';
import { datasetsOf, subjectOf } from '../answers/subject.js';
import type { TrainingRequest } from '../../api/schemas/trainings.js';
import { DESCRIPTION_AGE_MS } from '../../federation/federation.js';
import type { Site } from '../../federation/site.js';
import { findUpload } from '../uploads/stored-upload.js';
import { checkModelName } from '../registry/new-model.js';
import type { Service } from '../service.js';
import { checkEntityOf } from '../registry/models.js';
import { uploadsIn } from './gather.js';
import type { TrainingPlan } from './trainer-messages.js';

/** What a site's default policy allows. A site that joins later will most likely have it. */
const USUAL_PREDICATES = 256;

/** Of each verdict. With fewer, some fold would have none. */
const LEAST_REVIEWS = 5;

const DESCRIPTION_WAIT_MS = 3000;

/** Settles what the request leaves open, and refuses now whatever is sure to fail later. */
export async function planTraining(service: Service, request: TrainingRequest): Promise<TrainingPlan> {
  const { pool, federation } = service;
  const { sites } = federation;
  checkModelName(request.name);
  await federation.check(sites, DESCRIPTION_AGE_MS, DESCRIPTION_WAIT_MS);
  const { entity, model } = await subjectOf(service, sites, { entity: request.entity });
  await checkEntityOf(pool, request.name, entity.name);
  if (request.labels.kind === 'reviews') {
    await checkReviews(pool, entity.name);
  }
  for (const [, id] of uploadsIn(request.labels)) {
    await findUpload(pool, id, null);
  }

  const budgets = sites
    .filter((site) => datasetsOf([site], entity.name).length > 0)
    .flatMap(({ description }) => description?.budgets?.perEnquiry?.predicates ?? []);
  return {
    ...request,
    entity,
    compareOnly: request.compareOnly ?? !mayReadAll(sites, entity.name),
    oldModel: model?.reference ?? null,
    mostPredicates: Math.min(USUAL_PREDICATES, ...budgets),
  };
}

/** A site that has never described itself is taken to let us read nothing. */
function mayReadAll(sites: readonly Site[], entity: string): boolean {
  const datasets = datasetsOf(sites, entity);
  return (
    datasets.length > 0 &&
    sites.every(({ description }) => description !== undefined) &&
    datasets.every(({ attributes }) => attributes.every(({ access }) => access !== Access.ACCESS_COMPARE))
  );
}

async function checkReviews(pool: Pool, entity: string): Promise<void> {
  const { confirmed, rejected } = await onlyRow<{ confirmed: number; rejected: number }>(
    pool,
    `SELECT count(*) FILTER (WHERE verdict = 'confirmed')::integer AS confirmed,
       count(*) FILTER (WHERE verdict = 'rejected')::integer AS rejected
     FROM coordinator.reviews WHERE entity = $1`,
    [entity],
  );
  if (Math.min(confirmed, rejected) < LEAST_REVIEWS) {
    throw badInput(
      `Refitting needs ${LEAST_REVIEWS} confirmed and ${LEAST_REVIEWS} rejected pairs, and "${entity}" has ` +
        `${formatCount(confirmed)} and ${formatCount(rejected)}. Review more pairs.`,
    );
  }
}
