import { at } from '../../core/collections/at.js';
import { badInput } from '../../core/runtime/errors.js';
import { suggestion } from '../../core/runtime/suggestion.js';
import { inSpan } from '../../core/runtime/telemetry/spans.js';
import type { DateOrder } from '../../core/values/date.js';
import type { Dataset } from '../../proto/generated/matchtree/v1/agent.js';
import { completeAnswer, type EnquiryOptions, NOTHING_FOUND, type SiteAnswer } from '../enquiry/enquire.js';
import { sumOfBytes } from '../enquiry/ledger.js';
import { readEnquiry, type WrittenEnquiry } from '../enquiry/read-enquiry.js';
import { INLINE_ENTITY } from '../model/common-definition.js';
import type { JoinedSite } from './folder/joined-site.js';
import { type Model, modelOf } from '../model/model.js';
import { defaultDefinition } from '../model/parse-model.js';
import { asFailure, type Asking, askSite, type Outcome } from './ask-site.js';
import { describedEntity, fittingEntity } from './described-entity.js';
import { type Cost, noCost, Site } from './site.js';

export interface AskOptions extends Pick<EnquiryOptions, 'strategy' | 'purpose' | 'investigator'> {
  /** Without one, each dataset is asked with the default model of its entity type. */
  readonly model?: Model;
  readonly entity?: string;
  readonly dataset?: string;
  readonly dateOrder?: DateOrder;
  readonly timeoutMs: number;
  /** Told once of each attribute whose value stands for "not known". */
  readonly onMissing: (attribute: string) => void;
}

export interface DatasetAnswer extends SiteAnswer {
  /** Undefined if no dataset of the site was asked. */
  readonly dataset: Dataset | undefined;
}

/**
 * A single enquiry, on connections of its own: an answer for each dataset that fits it, and one for each site
 * that has none or would not say.
 */
export async function askSites(
  joined: readonly JoinedSite[],
  written: WrittenEnquiry,
  options: AskOptions,
): Promise<DatasetAnswer[]> {
  const deadline = Date.now() + options.timeoutMs;
  const sites = joined.map((one) => new Site(one));
  try {
    // The entity type is chosen from all the descriptions, so a silent site may use up only half of the time.
    const described = await Promise.all(
      sites.map((site) => describe(site, deadline - options.timeoutMs / 2)),
    );
    // Every question is made before any is sent, so that bad input reaches no site.
    const askings = askingsFor(sites, written, options);
    const askingFor = (dataset: Dataset): Promise<Asking<Model> | undefined> =>
      Promise.resolve(askings.get(dataset));
    const request = { ...options, askingFor, deadline, mostAgeMs: Infinity, waitsForEnd: true };

    const ask = async ({ site, cost, failed }: Described): Promise<DatasetAnswer[]> =>
      failed === undefined
        ? (await askSite(site, request)).map((outcome, index) => answerOf(outcome, index === 0 ? [cost] : []))
        : [answerOf(failed, [])];
    return (await inSpan('enquiry', {}, () => Promise.all(described.map(ask)))).flat();
  } finally {
    sites.forEach((site) => site.close());
  }
}

interface Described {
  readonly site: Site;
  readonly cost: Cost;
  readonly failed?: Outcome<Model>;
}

async function describe(site: Site, deadline: number): Promise<Described> {
  const cost = noCost();
  try {
    await site.describe(deadline, cost);
    return { site, cost };
  } catch (error) {
    const failure = asFailure(error);
    return { site, cost, failed: { ...cost, site: site.name, milliseconds: 0, kind: 'failed', failure } };
  }
}

function answerOf(outcome: Outcome<Model>, earlier: readonly Cost[]): DatasetAnswer {
  const { site, dataset, ledger } = outcome;
  const spent = { site, dataset, ledger, bytes: sumOfBytes([outcome, ...earlier].map(({ bytes }) => bytes)) };
  switch (outcome.kind) {
    case 'answered':
      return { ...spent, ...completeAnswer(at(outcome.findings, 0)) };
    case 'not-asked':
      return { ...spent, ...NOTHING_FOUND, status: 'complete', reason: outcome.reason };
    case 'failed':
      return { ...spent, ...NOTHING_FOUND, status: 'incomplete', reason: outcome.failure.message };
  }
}

function datasetsOf({ description }: Site): readonly Dataset[] {
  return description?.datasets ?? [];
}

function askingsFor(
  sites: readonly Site[],
  written: WrittenEnquiry,
  options: AskOptions,
): Map<Dataset, Asking<Model>> {
  const given = Object.keys(written);
  const published = sites.flatMap(datasetsOf);
  const named = published.filter(({ name }) => options.dataset === undefined || name === options.dataset);
  const { datasets, sought } =
    named.length === 0 ? { datasets: [], sought: '' } : fitting(named, given, options);

  // A site that told us nothing may have what the others lack, and will be reported as incomplete.
  if (datasets.length === 0 && sites.every((site) => datasetsOf(site).length > 0)) {
    const names = [...new Set(published.map(({ name }) => name))];
    throw badInput(
      options.dataset !== undefined && named.length === 0
        ? `No site publishes a dataset "${options.dataset}" to us. ${suggestion(options.dataset, names)}`
        : `No site publishes ${sought} to us. "matchtree coordinator sites" lists what they do publish.`,
    );
  }

  const askings = new Map(datasets.map((one) => [one, askingOf(one, datasets, written, options)]));
  const enquiries = [...askings.values()].flatMap((asking) => asking.enquiries);
  given.filter((name) => enquiries.some((enquiry) => !enquiry.has(name))).forEach(options.onMissing);
  return askings;
}

function fitting(
  datasets: readonly Dataset[],
  given: readonly string[],
  { model, entity: named }: AskOptions,
): { datasets: Dataset[]; sought: string } {
  const entity = model === undefined ? fittingEntity(given, datasets, named) : (named ?? model.entity.name);
  if (entity === INLINE_ENTITY && named === undefined && model !== undefined) {
    // A model that spells out its own attributes names no type that a site would know.
    const sharing = datasets.filter(({ attributes }) => attributes.some(({ name }) => given.includes(name)));
    return { datasets: sharing, sought: 'any of these attributes' };
  }
  return { datasets: datasets.filter((one) => one.entity === entity), sought: `the entity type "${entity}"` };
}

function askingOf(
  dataset: Dataset,
  others: readonly Dataset[],
  written: WrittenEnquiry,
  { model: given, dateOrder }: AskOptions,
): Asking<Model> {
  const model = given ?? modelOf(defaultDefinition(describedEntity(dataset, others, Object.keys(written))));
  return { model, enquiries: [readEnquiry(model.entity, written, { dateOrder })] };
}
