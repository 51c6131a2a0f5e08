import { at } from '../../core/collections/at.js';
import { MAX_ENQUIRIES_PER_STREAM } from '../../core/protocol/limits.js';
import { MatchtreeError, messageOf } from '../../core/runtime/errors.js';
import type { NormalisedRecord } from '../../core/values/entity-type.js';
import type { SiteClient } from '../federation/client/site-client.js';
import { enquireBatch, type EnquiryOptions, type SiteFindings } from './enquire.js';
import type { Ledger } from './ledger.js';
import type { StrategyName } from './strategies/strategies.js';

/**
 * With several batches in flight the coordinator, the agent and Postgres all have work. `full` takes large
 * ones, because each costs a transfer; `identifiers` takes small ones, because it lists many candidates.
 */
const BATCHING: Readonly<Record<StrategyName, { readonly size: number; readonly inFlight: number }>> = {
  full: { size: 8192, inFlight: 1 },
  attributes: { size: 512, inFlight: 1 },
  identifiers: { size: 64, inFlight: 2 },
  concurrent: { size: 64, inFlight: 3 },
  auto: { size: 64, inFlight: 3 },
};

/** Each batch reads whatever columns a blocker picks from, so it is as large as a stream comfortably allows. */
const PICKING_SIZE = MAX_ENQUIRIES_PER_STREAM / 2;

export interface Answered<Item> {
  readonly item: Item;
  readonly findings: SiteFindings;
}

/**
 * Answers any number of enquiries at one site, in order, a batch at a time. Each batch has a snapshot, and
 * the options' time limit, of its own. If one fails, this throws an `incomplete` error.
 */
export async function* enquireInBatches<Item extends { readonly enquiry: NormalisedRecord }>(
  site: SiteClient,
  items: AsyncIterable<Item> | Iterable<Item>,
  options: EnquiryOptions,
  ledger: Ledger,
): AsyncGenerator<Answered<Item>[]> {
  const usual = BATCHING[options.strategy ?? 'auto'];
  const isPicking = (options.model.blocking?.pickers.size ?? 0) > 0;
  const { size, inFlight } =
    isPicking && usual.size < PICKING_SIZE ? { size: PICKING_SIZE, inFlight: 2 } : usual;
  const flying: Promise<Answered<Item>[]>[] = [];

  const answer = async (batch: readonly Item[]): Promise<Answered<Item>[]> => {
    try {
      const findings = await enquireBatch(
        site,
        batch.map(({ enquiry }) => enquiry),
        options,
        ledger,
      );
      return batch.map((item, index) => ({ item, findings: at(findings, index) }));
    } catch (error) {
      throw new MatchtreeError(
        'incomplete',
        `The answer from ${site.name} is incomplete. ${messageOf(error)}`,
        { cause: error },
      );
    }
  };
  const launch = (batch: readonly Item[]): void => {
    const answered = answer(batch);
    // It may fail while an earlier batch is still awaited, which must not count as unhandled.
    answered.catch(() => undefined);
    flying.push(answered);
  };

  let batch: Item[] = [];
  for await (const item of items) {
    if (batch.push(item) === size) {
      launch(batch);
      batch = [];
      for (const oldest of flying.splice(0, flying.length + 1 - inFlight)) {
        yield await oldest;
      }
    }
  }
  if (batch.length > 0) {
    launch(batch);
  }
  for (const remaining of flying) {
    yield await remaining;
  }
}
