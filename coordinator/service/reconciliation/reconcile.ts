import { badInput, MatchtreeError } from '../../../core/runtime/errors.js';
import type { DateOrder } from '../../../core/values/date.js';
import { ask, requirePurpose, type VersionedOutcome } from '../answers/ask.js';
import type { Answered } from '../answers/present-matches.js';
import { subjectOf } from '../answers/subject.js';
import type { QueryBatch, ResultBatch } from '../../api/schemas/reconciliation.js';
import type { Actor } from '../../api/schemas/shapes.js';
import type { Site } from '../../federation/site.js';
import type { Service } from '../service.js';
import { recordCosts, spendingOf } from '../../store/ledger.js';
import { candidatesOf } from './candidates.js';
import { typeOf } from './manifest.js';
import { readQuery } from './read-query.js';

const DEADLINE_MS = 30_000;

export interface Batch {
  readonly entity: string;
  readonly queries: QueryBatch;
  readonly sites: readonly Site[];
  readonly investigator: Actor;
  readonly purpose: string;
  readonly dateOrder: DateOrder | undefined;
}

/** It gives every site's whole answer to every query, or throws: a result cannot say that it is partial. */
export async function reconcile(service: Service, batch: Batch): Promise<ResultBatch> {
  const { entity, sites, investigator, purpose, dateOrder } = batch;
  const queries = Object.entries(batch.queries);
  const given = queries.flatMap(([, { properties = [] }]) => properties.map(({ pid }) => pid));
  const subject = await subjectOf(service, sites, { entity, given });
  const enquiries = queries.map(([key, query]) => readQuery(subject.entity, key, query, dateOrder));
  requirePurpose(sites, purpose);
  if (enquiries.length === 0) {
    return {};
  }

  const deadline = Date.now() + DEADLINE_MS;
  const question = { subject, enquiries, investigator, purpose, dateOrder, deadline };
  const outcomes = (await Promise.all(sites.map((site) => ask(service.registry, site, question)))).flat();
  await recordCosts(
    service.pool,
    outcomes.map((outcome) => spendingOf(outcome, investigator.id, enquiries.length)),
  );

  const answered = wholeAnswers(outcomes, entity);
  return Object.fromEntries(
    queries.map(([key, { limit }], position) => [
      key,
      { result: candidatesOf(answered, position, typeOf(subject.entity)).slice(0, limit) },
    ]),
  );
}

function wholeAnswers(outcomes: readonly VersionedOutcome[], entity: string): Answered[] {
  const failures = outcomes.flatMap((outcome) =>
    outcome.kind === 'failed'
      ? `The answer from ${outcome.site} is incomplete. ${outcome.failure.message}`
      : [],
  );
  if (failures.length > 0) {
    throw new MatchtreeError(
      'incomplete',
      `${failures.join(' ')} To do without a site, list the others as "sites" in the service's address.`,
    );
  }
  const answered = outcomes.filter((outcome) => outcome.kind === 'answered');
  if (answered.length === 0) {
    throw badInput(
      `None of these sites publishes the entity type "${entity}". /v1/sites lists what they do.`,
    );
  }
  return answered;
}
