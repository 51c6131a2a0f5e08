import { plural } from '../../../core/format/numbers.js';
import { badInput } from '../../../core/runtime/errors.js';
import type { DateOrder } from '../../../core/values/date.js';
import type { Enquiry, SiteResult, WhyNot, WhyNotRequest } from '../../api/schemas/enquiries.js';
import type { Match } from '../../api/schemas/matches.js';
import { readEnquiry } from '../../enquiry/read-enquiry.js';
import { explainRecord, MOST_EXPLAINED, type Sought } from '../../enquiry/why-not.js';
import { asFailure } from '../../federation/ask-site.js';
import { DESCRIPTION_AGE_MS } from '../../federation/federation.js';
import { type Cost, noCost, type Site } from '../../federation/site.js';
import { BLOCKER, NOT_PASSED } from '../../model/blocking/blocked-matcher.js';
import type { VersionedModel } from '../registry/registry.js';
import type { Service } from '../service.js';
import { recordCosts } from '../../store/ledger.js';
import { auditName, readWithin } from './ask.js';
import { presentMatch } from './present-matches.js';

const TIMEOUT_MS = 10_000;

interface Inquest {
  readonly enquiry: Enquiry;
  readonly dateOrder: DateOrder | undefined;
  readonly dataset: string | null;
  readonly model: VersionedModel;
  readonly sought: Sought;
}

/** Answers "why not this record?" with the model that made the enquiry's result, as far as the site allows. */
export async function explainAbsence(
  service: Service,
  { enquiry, dateOrder }: Pick<Inquest, 'enquiry' | 'dateOrder'>,
  request: WhyNotRequest,
): Promise<WhyNot> {
  const [site] = service.federation.choose([request.site]);
  const result = site && resultAt(enquiry, site.name, request.dataset);
  if (site === undefined || result?.model == null) {
    throw badInput(`This enquiry asked no such dataset at ${request.site}. Make a new enquiry that does.`);
  }
  const model = await service.registry.load(result.model);
  const sought = soughtBy(request, model, dateOrder);

  const cost = noCost();
  const inquest = { enquiry, dateOrder, dataset: result.dataset, model, sought };
  const answer = await askAbout(site, inquest, cost).catch((error: unknown): Omit<WhyNot, 'model'> => {
    const { code, message } = asFailure(error);
    return { outcome: code === 'denied' ? 'not-allowed' : 'incomplete', detail: message, records: [] };
  });
  const enquiries = cost.ledger.messageBytes.size > 0 ? 1 : 0;
  const incomplete = answer.outcome === 'incomplete' ? enquiries : 0;
  await recordCosts(service.pool, [
    { ...cost, site: site.name, user: enquiry.investigator.id, enquiries, incomplete },
  ]);
  return { ...answer, model: model.reference };
}

function resultAt({ sites }: Enquiry, site: string, dataset: string | undefined): SiteResult | undefined {
  const results = sites.filter((one) => one.site === site && (dataset ?? one.dataset) === one.dataset);
  if (results.length > 1) {
    const names = results.map((one) => one.dataset).join(', ');
    throw badInput(`This enquiry asked several datasets at ${site}. Name one as "dataset": ${names}.`);
  }
  return results[0];
}

function soughtBy({ id, values }: WhyNotRequest, { entity }: VersionedModel, dateOrder?: DateOrder): Sought {
  if (id !== undefined && values === undefined) {
    return { id };
  }
  const read = readEnquiry(entity, values ?? {}, { dateOrder });
  if (id !== undefined || read.size === 0) {
    throw badInput('Name the record either by its "id", or by some "values" that it holds.');
  }
  return { values: read };
}

async function askAbout(site: Site, inquest: Inquest, cost: Cost): Promise<Omit<WhyNot, 'model'>> {
  const { enquiry, model, sought } = inquest;
  const deadline = Date.now() + TIMEOUT_MS;
  // A right may have been granted just now, in answer to this very question.
  const { datasets } = await site.describe(deadline, cost, 'id' in sought ? 0 : DESCRIPTION_AGE_MS);
  const dataset = datasets.find(({ name }) => name === inquest.dataset);
  if (dataset === undefined) {
    return {
      outcome: 'not-allowed',
      detail: 'The site no longer publishes this dataset to us.',
      records: [],
    };
  }
  if ('id' in sought && !dataset.byId) {
    const detail =
      'The site does not let us ask about a record by its id. Give some values that it holds instead.';
    return { outcome: 'not-allowed', detail, records: [] };
  }

  const options = {
    model,
    dataset: dataset.name,
    reveal: dataset.attributes.map(({ name }) => name),
    purpose: enquiry.purpose,
    investigator: auditName(enquiry.investigator),
    timeoutMs: deadline - Date.now(),
  };
  const asked = readWithin(model.entity, enquiry.values, inquest);
  const { found, records, counts } = await site.withClient(deadline, cost, (client) =>
    explainRecord(client, asked, sought, options, cost.ledger),
  );
  if (found === 0) {
    const detail = `No record that we may see has ${'id' in sought ? 'this id' : 'exactly these values'}.`;
    return { outcome: 'not-found', detail, records: [] };
  }
  if (found > MOST_EXPLAINED) {
    const detail = `${plural(found, 'record')} hold these values. Give more, to single out ${MOST_EXPLAINED} at most.`;
    return { outcome: 'too-many', detail, records: [] };
  }
  const scale = model.matcher.scaleAt(counts);
  const presented = records.map((record) => presentMatch(record, dataset.label, scale));
  return { outcome: 'explained', detail: presented.map(inWords).join(' '), records: presented };
}

function inWords({ id, decision, weight, scale, reasons }: Match): string {
  const name = id === null ? 'The record' : `Record ${id}`;
  if (decision !== 'non-match') {
    return `${name} is reported, as ${decision === 'match' ? 'a match' : 'a possible match'}.`;
  }
  if (reasons.some(({ comparison, level }) => comparison === BLOCKER && level === NOT_PASSED)) {
    return `${name} does not pass the model's blocker, so it is a non-match whatever else agrees.`;
  }
  const against = reasons
    .filter((reason) => reason.weight < 0)
    .sort((left, right) => left.weight - right.weight);
  const cause =
    against.length === 0
      ? 'Nothing counts against it, but too little counts for it.'
      : `What counts against it: ${against.map(({ comparison, level }) => `${comparison} (${level})`).join(', ')}.`;
  return `${name} is ${(scale.possible - scale.start - weight).toFixed(1)} bits short of a possible match. ${cause}`;
}
