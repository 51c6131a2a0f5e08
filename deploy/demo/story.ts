import { isDeepStrictEqual } from 'node:util';
import { type Answer, enquire, measureFullTransfer } from '../../coordinator/enquiry/enquire.js';
import { Ledger, normalisedOverhead, totalBytes } from '../../coordinator/enquiry/ledger.js';
import { readEnquiry } from '../../coordinator/enquiry/read-enquiry.js';
import { STRATEGY_NAMES, type StrategyName } from '../../coordinator/enquiry/strategies/strategies.js';
import { range } from '../../core/collections/range.js';
import { MatchtreeError } from '../../core/runtime/errors.js';
import type { Person } from '../../core/synthetic/population.js';
import type { DemoFederation } from './federation.js';

/** What the investigator knows. */
export type DemoEnquiry = Partial<Person>;

export interface StrategyCost {
  readonly strategy: StrategyName;
  /** On the wire, over all the sites. */
  readonly bytes: number;
  readonly normalisedOverhead: number;
  /** At the site that needed most, since the sites are asked at once. */
  readonly roundTrips: number;
  readonly ledger: Ledger;
  readonly equalsFull: boolean;
}

export function ask(
  { sites, model }: DemoFederation,
  written: DemoEnquiry,
  strategy: StrategyName = 'auto',
): Promise<Answer> {
  const clients = sites.map(({ client }) => client);
  return enquire(clients, readEnquiry(model.entity, written), { model, strategy, purpose: 'demo' });
}

/** Someone whom every organisation knows, as an investigator might misremember them. */
export function misspeltEnquiry({ population, sites }: DemoFederation): DemoEnquiry {
  const person = range(0, population.rows)
    .filter((number) => sites.every(({ organisation }) => organisation.knows(number)))
    .map((number) => population.row(number))
    .find((one) => !Object.values(one).includes('') && one.surname.length >= 6 && one.given_name.length >= 5);
  if (person === undefined) {
    throw new MatchtreeError('failure', 'The demo found nobody to enquire about.');
  }
  return {
    given_name: person.given_name,
    surname: person.surname.replace(/^(..)(.)(.)/, '$1$3$2'),
    birth_date: person.birth_date,
    street: person.street.replace(/.(.)$/, '$1'),
    postcode: person.postcode,
  };
}

/** Runs the enquiry under every strategy, on warm connections. `full` is first, and the others are held to it. */
export async function compareStrategies(
  federation: DemoFederation,
  written: DemoEnquiry,
): Promise<StrategyCost[]> {
  const clients = federation.sites.map(({ client }) => client);
  const bytesSoFar = async (): Promise<number> => {
    await Promise.all(clients.map((client) => client.streamsEnded()));
    return clients.reduce((sum, client) => sum + totalBytes(client.wireBytes), 0);
  };
  const transfers = await Promise.all(
    clients.map((client) => measureFullTransfer(client, { model: federation.model })),
  );
  const transferBytes = transfers.reduce((sum, bytes) => sum + totalBytes(bytes), 0);

  const costs: StrategyCost[] = [];
  let reference: unknown;
  for (const strategy of STRATEGY_NAMES) {
    const before = await bytesSoFar();
    const { complete, sites } = await ask(federation, written, strategy);
    const bytes = (await bytesSoFar()) - before;
    const matches = sites.map((site) => site.matches);
    reference ??= matches;

    const ledger = new Ledger();
    sites.forEach((site) => ledger.add(site.ledger));
    costs.push({
      strategy,
      bytes,
      normalisedOverhead: normalisedOverhead(bytes, 1, transferBytes),
      roundTrips: Math.max(...sites.map((site) => site.ledger.roundTrips)),
      ledger,
      equalsFull: complete && isDeepStrictEqual(matches, reference),
    });
  }
  return costs;
}
