// What the coordinator's process is asked to do, and to time.
import { enquireInBatches } from '../../coordinator/enquiry/batches.js';
import { enquire } from '../../coordinator/enquiry/enquire.js';
import type { Match } from '../../coordinator/enquiry/findings.js';
import { Ledger, totalBytes } from '../../coordinator/enquiry/ledger.js';
import { readEnquiry } from '../../coordinator/enquiry/read-enquiry.js';
import type { StrategyName } from '../../coordinator/enquiry/strategies/strategies.js';
import { type SiteAddress, SiteClient } from '../../coordinator/federation/client/site-client.js';
import { range } from '../../core/collections/range.js';
import type { Person } from '../../core/synthetic/population.js';
import { model } from '../support/generated-people.js';
import type { serve } from './service.js';
import { latencies, mean, percentile, timed } from './statistics.js';

const HOUR_MS = 3_600_000;
export const PURPOSE = 'case 2026/0417';

export interface Workload {
  readonly site: SiteAddress;
  readonly strategy: StrategyName;
  readonly people: readonly Person[];
}

/** Lends a client whose connection is already made, and counts the wire bytes from then on. */
async function withWarmClient<Result>(site: SiteAddress, use: (client: SiteClient) => Promise<Result>) {
  const client = new SiteClient(site);
  try {
    await enquire([client], new Map(), { model, purpose: PURPOSE });
    await client.streamsEnded();
    const before = totalBytes(client.wireBytes);
    const result = await use(client);
    await client.streamsEnded();
    return { result, bytes: totalBytes(client.wireBytes) - before };
  } finally {
    client.close();
  }
}

/** Every attribute of each reported record is revealed. */
async function askOne(client: SiteClient, person: Person, strategy: StrategyName, timeoutMs = HOUR_MS) {
  const { result, ms } = await timed(() =>
    enquire([client], readEnquiry(model.entity, person), { model, purpose: PURPOSE, strategy, timeoutMs }),
  );
  return { ...result.sites[0]!, ms };
}

async function askInTurn(client: SiteClient, people: readonly Person[], strategy: StrategyName) {
  const answers = [];
  for (const person of people) {
    const { status, reason, ms, ledger, matches } = await askOne(client, person, strategy);
    if (status !== 'complete') {
      throw new Error(reason);
    }
    answers.push({ ms, roundTrips: ledger.roundTrips, scans: ledger.scans, matches });
  }
  return answers;
}

export const workloads = {
  serve: async (input: Parameters<typeof serve>[0]) => (await import('./service.js')).serve(input),

  /** One enquiry after another, each on a stream and a snapshot of its own. */
  async singly({ site, strategy, people }: Workload) {
    const { result: answers, bytes } = await withWarmClient(site, (client) =>
      askInTurn(client, people, strategy),
    );
    const times = answers.map(({ ms }) => ms);
    const figures = {
      enquiries: people.length,
      meanBytes: bytes / people.length,
      ms: latencies(times),
      perSecond: 1000 / mean(times),
      medianRoundTrips: percentile(
        answers.map(({ roundTrips }) => roundTrips),
        50,
      ),
      scans: answers.filter(({ scans }) => scans > 0).length,
    };
    return { figures, times, matches: answers.map(({ matches }) => matches) };
  },

  async batch({ site, strategy, people, keep }: Workload & { keep: number }) {
    const matches: (readonly Match[])[] = [];
    const ledger = new Ledger();
    function* items() {
      for (const person of people) {
        yield { enquiry: readEnquiry(model.entity, person) };
      }
    }
    const { result, bytes } = await withWarmClient(site, (client) =>
      timed(async () => {
        for await (const batch of enquireInBatches(
          client,
          items(),
          { model, purpose: PURPOSE, strategy, timeoutMs: HOUR_MS },
          ledger,
        )) {
          matches.push(...batch.slice(0, keep - matches.length).map(({ findings }) => findings.matches));
        }
      }),
    );
    const enquiries = people.length;
    return {
      figures: {
        enquiries,
        meanBytes: bytes / enquiries,
        perSecond: (1000 * enquiries) / result.ms,
        scans: ledger.scans,
      },
      matches,
    };
  },

  /** Each caller has its own connection, and asks again as soon as it has an answer. */
  async together({ site, strategy, people, callers }: Workload & { callers: number }) {
    const clients = range(0, callers).map(() => new SiteClient(site));
    await Promise.all(clients.map((client) => enquire([client], new Map(), { model, purpose: PURPOSE })));
    const { result, ms } = await timed(() =>
      Promise.all(
        clients.map((client, caller) =>
          askInTurn(
            client,
            people.filter((_, index) => index % callers === caller),
            strategy,
          ),
        ),
      ),
    );
    clients.forEach((client) => client.close());
    const times = result.flat().map((answer) => answer.ms);
    return {
      callers,
      enquiries: people.length,
      ms: latencies(times),
      perSecond: (1000 * people.length) / ms,
    };
  },

  /** The same enquiry with several deadlines at once. */
  async withDeadlines({
    site,
    person,
    timeoutsMs,
  }: {
    site: SiteAddress;
    person: Person;
    timeoutsMs: number[];
  }) {
    const client = new SiteClient(site);
    const answers = await Promise.all(
      timeoutsMs.map((timeoutMs) => askOne(client, person, 'auto', timeoutMs)),
    );
    client.close();
    return answers.map(({ status, ms, matches }) => ({ status, ms, matches }));
  },
};
