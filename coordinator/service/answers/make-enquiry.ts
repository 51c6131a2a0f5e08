import { randomUUID } from 'node:crypto';
import { labelOrValues } from '../../../core/entities/label.js';
import { badInput } from '../../../core/runtime/errors.js';
import { describeFault } from '../../../core/runtime/postgres.js';
import {
  type Enquiry,
  type EnquiryRequest,
  type SiteResult,
  USUAL_DEADLINE_MS,
} from '../../api/schemas/enquiries.js';
import type { Actor, Values } from '../../api/schemas/shapes.js';
import { readEnquiry } from '../../enquiry/read-enquiry.js';
import type { Site } from '../../federation/site.js';
import { descriptionOf } from '../../investigation/entities/readings.js';
import { proposalsWrites } from '../../investigation/merges/proposals.js';
import type { Service } from '../service.js';
import { answerWrite, saveEnquiry } from '../../store/enquiries.js';
import { ledgerWrite, spendingOf } from '../../store/ledger.js';
import { type Found, reviewsWrite } from '../../store/review-queue.js';
import { writeTogether } from '../../store/writes.js';
import { ask, requirePurpose } from './ask.js';
import { presentResult } from './present-result.js';
import { subjectOf } from './subject.js';

export interface SiteAnswer {
  readonly site: string;
  readonly results: SiteResult[];
}

export interface StartedEnquiry {
  /** With every site pending. */
  readonly enquiry: Enquiry;
  /** Each resolves once that site's answer is saved. They go on even if nobody waits for them. */
  readonly answers: readonly Promise<SiteAnswer>[];
}

/** Checks an enquiry, and then saves it and asks all of its sites at once. Bad input reaches no site. */
export async function makeEnquiry(
  service: Service,
  { id: owner, username, name }: Actor,
  request: EnquiryRequest,
): Promise<StartedEnquiry> {
  const { dateOrder, purpose = '', deadlineMs = USUAL_DEADLINE_MS } = request;
  const sites = service.federation.choose(request.sites);
  const values = filledIn(request.values);
  const written = Object.keys(values);
  const subject = await subjectOf(service, sites, { ...request, given: written });
  const read = readEnquiry(subject.entity, values, { dateOrder });
  const given = written.filter((attribute) => read.has(attribute));
  if (given.length === 0) {
    throw badInput('Every value of the enquiry is blank, or stands for "not known". Give what you know.');
  }
  requirePurpose(sites, purpose);

  const description = descriptionOf(subject.entity, values, dateOrder);
  const asked = sites.map((site) => site.name);
  const investigator = { id: owner, username, name };
  const enquiry: Enquiry = {
    id: randomUUID(),
    createdAt: new Date().toJSON(),
    entity: subject.entity.name,
    leftOut: written.filter((attribute) => !given.includes(attribute)),
    label: labelOrValues(description.values, subject.entity.label),
    ...{ investigator, values, purpose, asked, pending: asked, complete: false, sites: [] },
  };
  const deadline = Date.now() + deadlineMs;
  const saved = saveEnquiry(
    service.pool,
    { enquiry, dateOrder, descriptionKey: description.key },
    deadline,
    request.model,
  );

  const answerAt = async (site: Site): Promise<SiteAnswer> => {
    const question = { subject, enquiries: [values], investigator, purpose, deadline, dateOrder };
    const outcomes = await ask(service.registry, site, question);
    const results = outcomes.map((outcome) => presentResult(outcome, given, { owner, description }));
    const found = results.flatMap(({ dataset, model, matches }): Found[] =>
      dataset !== null && model !== null
        ? [{ values, description, site: site.name, dataset, model, matches }]
        : [],
    );
    const origin = { owner, purpose, entity: enquiry.entity, enquiry: enquiry.id };
    const hasReviews = found.some(({ matches }) => matches.some(({ review }) => review !== null));
    const proposals = proposalsWrites(await service.shared.recent(), origin, found);
    await saved;
    await writeTogether(service.pool, [
      answerWrite(enquiry.id, site.name, results),
      ledgerWrite(outcomes.map((outcome) => spendingOf(outcome, owner, 1))),
      ...(hasReviews ? [reviewsWrite(origin, found)] : []),
      ...proposals,
    ]);
    return { site: site.name, results };
  };
  const answers = sites.map(answerAt);
  for (const answer of answers) {
    service.work.add(
      answer.catch((error: unknown) => service.log.error({ event: 'unsaved' }, describeFault(error))),
    );
  }
  await saved;
  return { enquiry, answers };
}

function filledIn(written: EnquiryRequest['values']): Values {
  const entries = Object.entries(written).map(
    ([attribute, texts]) => [attribute, [texts].flat().filter((text) => text.trim() !== '')] as const,
  );
  return Object.fromEntries(entries.filter(([, texts]) => texts.length > 0));
}
