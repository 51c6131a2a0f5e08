import { at } from '../../core/collections/at.js';
import { type Cleanup, withCleanup } from '../../core/runtime/cleanup.js';
import { badInput } from '../../core/runtime/errors.js';
import { suggestion } from '../../core/runtime/suggestion.js';
import type { DateOrder } from '../../core/values/date.js';
import type { NormalisedRecord } from '../../core/values/entity-type.js';
import type { Dataset } from '../../proto/generated/matchtree/v1/agent.js';
import { enquire, type EnquiryOptions, type SiteAnswer } from '../enquiry/enquire.js';
import { Ledger } from '../enquiry/ledger.js';
import { readEnquiry, type WrittenEnquiry } from '../enquiry/read-enquiry.js';
import { MODEL_VERSION } from '../model/model-schema.js';
import { type Model, modelOf } from '../model/model.js';
import { INLINE_ENTITY, parseDraft } from '../model/parse-model.js';
import { describedEntity, fittingEntity } from './described-entity.js';
import { connect, type DescribedSite, describeSites } from './described-sites.js';
import type { JoinedSite } from './joined-site.js';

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

interface Question {
  readonly dataset: Dataset;
  readonly enquiry: NormalisedRecord;
  readonly model: Model;
  readonly reveal?: readonly string[];
}

/** An answer for each dataset that fits the enquiry, and one for each site that has none or would not say. */
export function askSites(
  joined: readonly JoinedSite[],
  written: WrittenEnquiry,
  options: AskOptions,
): Promise<DatasetAnswer[]> {
  return withCleanup(async (cleanup) => {
    const deadline = Date.now() + options.timeoutMs;
    // The entity type is chosen from all the descriptions, so a silent site may use up only half of the time.
    const sites = await describeSites(joined, deadline - options.timeoutMs / 2, cleanup);
    // Every question is made before any is sent, so that bad input reaches no site.
    const questions = questionsFor(sites, written, options);
    const answers = await Promise.all(
      sites.map((site) => {
        const own = questions.filter(({ dataset }) => datasetsOf(site).includes(dataset));
        return askSite(site, own, { ...options, timeoutMs: deadline - Date.now() }, cleanup);
      }),
    );
    return answers.flat();
  });
}

function datasetsOf({ description }: DescribedSite): readonly Dataset[] {
  return description?.datasets ?? [];
}

function questionsFor(
  sites: readonly DescribedSite[],
  written: WrittenEnquiry,
  options: AskOptions,
): Question[] {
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

  const questions = datasets.map((dataset) => questionFor(dataset, datasets, written, options));
  given.filter((name) => questions.some(({ enquiry }) => !enquiry.has(name))).forEach(options.onMissing);
  return questions;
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

function questionFor(
  dataset: Dataset,
  others: readonly Dataset[],
  written: WrittenEnquiry,
  { model: given, dateOrder }: AskOptions,
): Question {
  const model = given ?? defaultModel(dataset, others, Object.keys(written));
  const dateOrders = new Map(
    dateOrder === undefined ? [] : model.entity.attributes.map(({ name }) => [name, dateOrder] as const),
  );
  const enquiry = readEnquiry(model.entity, written, { dateOrders });
  const reveal = dataset.attributes.filter(({ revealed }) => revealed).map(({ name }) => name);
  return { dataset, enquiry, model, ...(given === undefined && { reveal }) };
}

function defaultModel(dataset: Dataset, others: readonly Dataset[], given: readonly string[]): Model {
  const entity = describedEntity(dataset, others, given);
  return modelOf(parseDraft('the default model', `version: ${MODEL_VERSION}`, entity).definition);
}

async function askSite(
  site: DescribedSite,
  questions: readonly Question[],
  options: AskOptions,
  cleanup: Cleanup,
): Promise<DatasetAnswer[]> {
  if (questions.length === 0) {
    return [notAsked(site)];
  }
  return Promise.all(
    questions.map(async ({ dataset, enquiry, ...question }, index) => {
      const isOnlyDataset = datasetsOf(site).length === 1;
      const client = isOnlyDataset
        ? site.client
        : connect({ ...site.address, dataset: dataset.name }, cleanup);
      const { sites } = await enquire([client], enquiry, { ...options, ...question });
      await client.streamsEnded();

      // The cost of describing the site is counted once, with its first dataset.
      const bytes = client.wireBytes;
      if (!isOnlyDataset && index === 0) {
        bytes.sent += site.client.wireBytes.sent;
        bytes.received += site.client.wireBytes.received;
      }
      return { ...at(sites, 0), dataset, bytes };
    }),
  );
}

function notAsked(site: DescribedSite): DatasetAnswer {
  const offered = datasetsOf(site).map(({ name, entity }) => `${name} (${entity})`);
  const reason =
    offered.length > 0
      ? `The site has no dataset for this enquiry. It publishes ${offered.join(', ')}.`
      : (site.problem ?? "The site publishes nothing to us. Ask the site's administrator.");
  return {
    site: site.address.name,
    dataset: undefined,
    status: offered.length > 0 ? 'complete' : 'incomplete',
    reason,
    reference: '',
    asOf: undefined,
    notCompared: [],
    matches: [],
    path: [],
    bytes: site.client.wireBytes,
    ledger: new Ledger(),
  };
}
