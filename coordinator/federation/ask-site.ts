import { MatchtreeError, messageOf } from '../../core/runtime/errors.js';
import { inSpan } from '../../core/runtime/telemetry/spans.js';
import type { NormalisedRecord } from '../../core/values/entity-type.js';
import type { Dataset } from '../../proto/generated/matchtree/v1/agent.js';
import { enquireBatch, type EnquiryOptions, type SiteFindings } from '../enquiry/enquire.js';
import { Ledger } from '../enquiry/ledger.js';
import type { Model } from '../model/model.js';
import { Allowance } from './client/allowance.js';
import type { SiteClient } from './client/site-client.js';
import { type Cost, noCost, type Site } from './site.js';

/** What to ask of one dataset. */
export interface Asking<Used extends Model> {
  readonly model: Used;
  readonly enquiries: readonly NormalisedRecord[];
}

export interface SiteRequest<Used extends Model> extends Pick<
  EnquiryOptions,
  'strategy' | 'purpose' | 'investigator' | 'standing'
> {
  /** Undefined for a dataset that is not to be asked. */
  readonly askingFor: (dataset: Dataset) => Promise<Asking<Used> | undefined>;
  /** In milliseconds since the epoch. */
  readonly deadline: number;
  /** How old the site's list of datasets may be. */
  readonly mostAgeMs: number;
  /** Wait for each stream to end, so that its last bytes are counted with it and not with the next. */
  readonly waitsForEnd?: boolean;
}

/** What came of asking one dataset, or of a site at which none was asked. */
export type Outcome<Used extends Model> = Cost & {
  readonly site: string;
  readonly milliseconds: number;
} & (
    | ({
        readonly kind: 'answered';
        readonly dataset: Dataset;
        readonly findings: readonly SiteFindings[];
      } & Asking<Used>)
    | { readonly kind: 'not-asked'; readonly dataset?: undefined; readonly reason: string }
    | ({ readonly kind: 'failed'; readonly dataset?: Dataset; readonly failure: MatchtreeError } & Partial<
        Asking<Used>
      >)
  );

/** One outcome for each dataset that is asked, or else a single one that says why none was. It never throws. */
export function askSite<Used extends Model>(
  site: Site,
  request: SiteRequest<Used>,
): Promise<Outcome<Used>[]> {
  return inSpan('ask site', { attributes: { 'matchtree.site': site.name } }, async () => {
    const started = performance.now();
    const spent = (cost: Cost): Cost & { site: string; milliseconds: number } => ({
      ...cost,
      site: site.name,
      milliseconds: performance.now() - started,
    });
    // The cost of describing the site is counted once, with its first dataset.
    const first = noCost(new Ledger([]));
    try {
      const { datasets } = await site.describe(request.deadline, first, request.mostAgeMs);
      const askings = await Promise.all(datasets.map((dataset) => request.askingFor(dataset)));
      const asked = datasets.flatMap((dataset, index) => {
        const asking = askings[index];
        return asking === undefined ? [] : { dataset, ...asking };
      });
      if (asked.length === 0) {
        return [{ ...spent(first), kind: 'not-asked', reason: whyNotAsked(datasets) }];
      }
      const allowance = new Allowance();
      return await Promise.all(
        asked.map(async (own, index): Promise<Outcome<Used>> => {
          const cost = index === 0 ? first : noCost(new Ledger([]));
          try {
            const findings = await askDataset(site, own.dataset, own, request, cost, allowance);
            return { ...spent(cost), ...own, kind: 'answered', findings };
          } catch (error) {
            return { ...spent(cost), ...own, kind: 'failed', failure: asFailure(error) };
          }
        }),
      );
    } catch (error) {
      return [{ ...spent(first), kind: 'failed', failure: asFailure(error) }];
    }
  });
}

function askDataset(
  site: Site,
  dataset: Dataset,
  { model, enquiries }: Asking<Model>,
  { strategy, purpose, investigator, standing, deadline, waitsForEnd }: SiteRequest<Model>,
  cost: Cost,
  allowance: Allowance,
): Promise<SiteFindings[]> {
  const ask = async (client: SiteClient): Promise<SiteFindings[]> => {
    const findings = await enquireBatch(
      client,
      enquiries,
      {
        ...{ model, strategy, purpose, investigator, standing },
        dataset: dataset.name,
        reveal: dataset.attributes.map(({ name }) => name),
        timeoutMs: deadline - Date.now(),
      },
      cost.ledger,
    );
    if (waitsForEnd === true) {
      await client.streamsEnded();
    }
    return findings;
  };
  return site.withClient(deadline, cost, ask, allowance);
}

function whyNotAsked(datasets: readonly Dataset[]): string {
  if (datasets.length === 0) {
    // It may hold matches that it does not let us see, so this is no complete answer.
    throw new MatchtreeError('denied', "The site publishes nothing to us. Ask the site's administrator.");
  }
  const offered = datasets.map(({ name, entity }) => `${name} (${entity})`);
  return `The site has no dataset for this enquiry. It publishes ${offered.join(', ')}.`;
}

export function asFailure(error: unknown): MatchtreeError {
  return error instanceof MatchtreeError
    ? error
    : new MatchtreeError('failure', messageOf(error), { cause: error });
}
