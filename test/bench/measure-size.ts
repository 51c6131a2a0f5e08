import { isDeepStrictEqual } from 'node:util';
import type { Match } from '../../coordinator/enquiry/findings.js';
import type { StrategyName } from '../../coordinator/enquiry/strategies/strategies.js';
import type { SiteAddress } from '../../coordinator/federation/client/site-client.js';
import { range } from '../../core/collections/range.js';
import { withCleanup } from '../../core/runtime/cleanup.js';
import type { GeneratedEnquiry, Population } from '../../core/synthetic/population.js';
import { startRelay } from '../support/relay.js';
import { startCoordinator } from './coordinator-process.js';
import { startGzipRelay } from './gzip-relay.js';
import { startSite } from './site.js';
import { BLOCKING_KEYS, measureBlocking } from './sql-blocking.js';
import { peakMegabytes } from './statistics.js';
import { measureCatchUp, measureTriggers } from './writes.js';

const SLOW_LINK_MS = 50;
const WARM_UP = 1500;
const SINGLE = 2000;
const BATCH = 10_000;
const CALLERS = 64;

/** Writes are measured at this size alone. */
const WRITES_AT_ROWS = 1_000_000;

/** The strategies that read the table get fewer enquiries as it grows, or a run would take hours. */
function samples(rows: number) {
  const within = (budget: number, most: number) => Math.max(1, Math.min(most, Math.round(budget / rows)));
  const reading = within(3e6, 30);
  return {
    loopback: {
      concurrent: 300,
      identifiers: within(1e8, 100),
      attributes: reading,
      full: reading,
      gzip: within(1e6, 10),
    },
    slowLink: { auto: 100, concurrent: 30, identifiers: within(1e7, 5), reading: within(1e6, 3) },
    checked: within(4e7, 200),
  };
}

export type SizeResult = Awaited<ReturnType<typeof measureSize>>;

/** Everything that is measured at one size, with Postgres, the agent and the coordinator each a process. */
export function measureSize(population: Population, say: (stage: string) => void) {
  return withCleanup(async (cleanup) => {
    const { rows } = population;
    const sample = samples(rows);
    say('loading and indexing');
    const { url, agent, agentTls, readerTls, site, index } = await startSite(population, cleanup);
    const coordinator = startCoordinator();
    cleanup.add(coordinator.stop);
    const slowRelay = await startRelay(agent.port, SLOW_LINK_MS / 2);
    cleanup.add(slowRelay.close);
    const slowSite = { ...site, address: slowRelay.address };
    const memory = () => ({ agent: peakMegabytes(agent.pid), coordinator: peakMegabytes(coordinator.pid) });

    // The first enquiries are shared, so that answers can be compared. Every other phase gets fresh ones.
    let used = 0;
    const fresh = (count: number) => range(used, (used += count)).map((number) => population.enquiry(number));
    const peopleOf = (enquiries: readonly GeneratedEnquiry[]) => enquiries.map(({ person }) => person);
    const shared = fresh(SINGLE);
    const answers: (readonly (readonly Match[])[])[] = [];
    const singly = async (through: SiteAddress, strategy: StrategyName, count: number) => {
      say(`${strategy}${through === site ? '' : ', through a relay'}`);
      const { figures, matches } = await coordinator.run('singly', {
        site: strategy === 'full' || strategy === 'attributes' ? { ...through, tls: readerTls } : through,
        strategy,
        people: peopleOf(shared.slice(0, count)),
      });
      answers.push(matches);
      return figures;
    };
    const gzipped = async (through: SiteAddress, count: number) => {
      const relay = await startGzipRelay(through.address, agentTls, readerTls);
      cleanup.add(relay.close);
      const figures = await singly({ ...site, address: relay.address }, 'full', count);
      return { ...figures, meanBytes: relay.counted.bytes / count };
    };
    const blocking = async (count: number, delayMs: number) => ({
      sqlOneKey: await measureBlocking(url, BLOCKING_KEYS.oneKey, shared.slice(0, count), delayMs),
      sqlFourKeys: await measureBlocking(url, BLOCKING_KEYS.fourKeys, shared.slice(0, count), delayMs),
    });

    await coordinator.run('singly', { site, strategy: 'auto', people: peopleOf(fresh(WARM_UP)) });
    const auto = await singly(site, 'auto', SINGLE);
    const recall = recallOf(shared, answers[0]!);
    const withheld = answers[0]!.flat().filter((match) => match.withheld).length;
    say('a batch, then concurrent callers');
    const batched = { site, strategy: 'auto', keep: 0 } as const;
    const batch = (await coordinator.run('batch', { ...batched, people: peopleOf(fresh(BATCH)) })).figures;
    const together = await coordinator.run('together', {
      ...batched,
      people: peopleOf(fresh(CALLERS * 30)),
      callers: CALLERS,
    });
    const afterAuto = memory();

    const loopback = {
      auto,
      concurrent: await singly(site, 'concurrent', sample.loopback.concurrent),
      identifiers: await singly(site, 'identifiers', sample.loopback.identifiers),
      attributes: await singly(site, 'attributes', sample.loopback.attributes),
      full: await singly(site, 'full', sample.loopback.full),
      fullGzip: await gzipped(site, sample.loopback.gzip),
      ...(await blocking(SINGLE, 0)),
    };
    const slowLink = {
      auto: await singly(slowSite, 'auto', sample.slowLink.auto),
      concurrent: await singly(slowSite, 'concurrent', sample.slowLink.concurrent),
      identifiers: await singly(slowSite, 'identifiers', sample.slowLink.identifiers),
      attributes: await singly(slowSite, 'attributes', sample.slowLink.reading),
      full: await singly(slowSite, 'full', sample.slowLink.reading),
      fullGzip: await gzipped(slowSite, sample.slowLink.reading),
      ...(await blocking(sample.slowLink.concurrent, SLOW_LINK_MS)),
    };

    say('checking against full');
    const checked = { people: peopleOf(shared.slice(0, sample.checked)), keep: sample.checked };
    answers.push((await coordinator.run('batch', { ...batched, ...checked })).matches);
    const reference = await coordinator.run('batch', {
      site: { ...site, tls: readerTls },
      strategy: 'full',
      ...checked,
    });
    const checkedAgainstFull = {
      enquiries: sample.checked,
      answers: checkAnswers(answers, reference.matches),
    };
    // One transfer would serve a whole batch, so from this many enquiries on it moves fewer bytes.
    const breakEvenBatch = Math.ceil(loopback.full.meanBytes / batch.meanBytes);

    say('writes');
    const writes =
      rows === WRITES_AT_ROWS
        ? {
            catchUp: await measureCatchUp(url, population, coordinator, site),
            triggers: await measureTriggers(url, population),
          }
        : undefined;
    const peakMegabytesOf = { afterAuto, afterAll: memory() };
    return {
      rows,
      index,
      loopback,
      slowLink,
      recall,
      withheld,
      batch,
      together,
      breakEvenBatch,
      checkedAgainstFull,
      writes,
      peakMegabytesOf,
    };
  });
}

/** The share of true matches that were reported, as `match` or `possible`. */
function recallOf(enquiries: readonly GeneratedEnquiry[], answers: readonly (readonly Match[])[]) {
  const found = enquiries.filter(({ truth }, index) =>
    answers[index]!.some(({ id }) => id === String(truth)),
  );
  return found.length / enquiries.filter(({ truth }) => truth !== undefined).length;
}

/** A hit without details must be one of the reference's matches in all but its details. */
function isSameAnswer(matches: readonly Match[], reference: readonly Match[]) {
  const withheld = (match: Match) => ({ ...match, withheld: true, id: '', record: {} });
  return matches.some((match) => match.withheld)
    ? matches.length === reference.length &&
        matches.every((match) =>
          reference.some((own) => isDeepStrictEqual(match, match.withheld ? withheld(own) : own)),
        )
    : isDeepStrictEqual(matches, reference);
}

/** Ends the run if any answer differs from that of `full`, in any detail. Says how many were compared. */
function checkAnswers(
  runs: readonly (readonly (readonly Match[])[])[],
  reference: readonly (readonly Match[])[],
) {
  const pairs = runs.flatMap((run) =>
    run.slice(0, reference.length).map((matches, number) => ({ matches, number })),
  );
  const wrong = pairs.find(({ matches, number }) => !isSameAnswer(matches, reference[number]!));
  if (wrong !== undefined) {
    throw new Error(
      `The guarantee is broken: enquiry ${wrong.number} got an answer other than that of full.`,
    );
  }
  return pairs.length;
}
