import { MAX_PURPOSE_LENGTH } from '../../../core/protocol/limits.js';
import { badInput } from '../../../core/runtime/errors.js';
import type { EntityType, NormalisedRecord } from '../../../core/values/entity-type.js';
import type { Dataset } from '../../../proto/generated/matchtree/v1/agent.js';
import type { Actor } from '../../api/schemas/shapes.js';
import { readEnquiry, type ReadOptions, type WrittenEnquiry } from '../../enquiry/read-enquiry.js';
import { askSite, type Outcome } from '../../federation/ask-site.js';
import { describedEntity } from '../../federation/described-entity.js';
import { DESCRIPTION_AGE_MS } from '../../federation/federation.js';
import type { Site } from '../../federation/site.js';
import type { Registry, VersionedModel } from '../registry/registry.js';
import type { Subject } from './subject.js';

export interface Question extends ReadOptions {
  readonly subject: Subject;
  /** They share a snapshot and round trips, so there should be some dozens at most. */
  readonly enquiries: readonly WrittenEnquiry[];
  readonly investigator: Actor;
  readonly purpose: string;
  /** The enquiries repeat by themselves. A dataset that does not grant `watch` denies them. */
  readonly standing?: boolean | undefined;
  /** In milliseconds since the epoch. */
  readonly deadline: number;
  /** The least probability to report, if not the model's `possible` threshold. */
  readonly reportFrom?: number | undefined;
  /** Only this one of the site's datasets. */
  readonly dataset?: string | undefined;
  /** By the names of datasets: models that were settled earlier, and take the place of the subject's. */
  readonly pinned?: ReadonlyMap<string, VersionedModel>;
}

export type VersionedOutcome = Outcome<VersionedModel>;

/** Puts a user's enquiries to each of one site's datasets of the entity type. It never throws. */
export function ask(registry: Registry, site: Site, question: Question): Promise<VersionedOutcome[]> {
  const { subject, purpose, standing, deadline, reportFrom } = question;
  return askSite(site, {
    purpose,
    standing,
    deadline,
    investigator: auditName(question.investigator),
    mostAgeMs: DESCRIPTION_AGE_MS,
    async askingFor(dataset) {
      if (dataset.entity !== subject.entity.name || dataset.name !== (question.dataset ?? dataset.name)) {
        return undefined;
      }
      const model = question.pinned?.get(dataset.name) ?? (await modelFor(registry, subject, dataset));
      const matcher = reportFrom === undefined ? model.matcher : model.matcher.reportingFrom(reportFrom);
      const enquiries = question.enquiries.map((written) => readWithin(model.entity, written, question));
      return { model: { ...model, matcher }, enquiries };
    },
  });
}

export async function modelFor(
  registry: Registry,
  subject: Subject,
  dataset: Dataset,
): Promise<VersionedModel> {
  return subject.model ?? registry.defaultFor(describedEntity(dataset, [], []));
}

/** One dataset's entity type may lack an attribute that another site's has. */
export function readWithin(
  entity: EntityType,
  written: WrittenEnquiry,
  options: ReadOptions,
): NormalisedRecord {
  const own = Object.entries(written).filter(([name]) => entity.attributes.some((one) => one.name === name));
  return readEnquiry(entity, Object.fromEntries(own), options);
}

/** As sites' audit logs name a user. The username comes first, since it is unique and never changes. */
export function auditName({ username, name }: Actor): string {
  return `${username} (${name})`.slice(0, MAX_PURPOSE_LENGTH);
}

/** Says so before any site is asked, as far as we know which of them need one. */
export function requirePurpose(sites: readonly Site[], purpose: string): void {
  const needing = sites.filter(({ description }) => description?.purposeRequired === true);
  if (needing.length > 0 && !/[\p{L}\p{N}]/u.test(purpose)) {
    const names = needing.map(({ name }) => name).join(', ');
    throw badInput(`A "purpose" is required by ${names}. Say why you ask, such as with a case number.`);
  }
}
