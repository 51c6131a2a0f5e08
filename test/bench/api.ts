// `make bench-api`. See docs/performance.md for the method.
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { isDeepStrictEqual, parseArgs } from 'node:util';
import type { Enquiry } from '../../coordinator/api/schemas/enquiries.js';
import { range } from '../../core/collections/range.js';
import { withCleanup } from '../../core/runtime/cleanup.js';
import { type Person, Population } from '../../core/synthetic/population.js';
import { PERSON_MODEL } from '../../deploy/files/person-model.js';
import { startCoordinator } from './coordinator-process.js';
import { readFrequencies, SEED, startSite } from './site.js';
import { latencies, peakMegabytes, timed } from './statistics.js';
import { PURPOSE } from './workloads.js';

const USERS = 64;
const EACH_USER = 30;
const WARM_UP = 750;
const TURNS = 40;
const EACH_TURN = 50;
const CHECKED = 100;

const { values: flags } = parseArgs({ options: { rows: { type: 'string' } } });
const population = new Population({
  seed: SEED,
  rows: Number(flags.rows),
  frequencies: await readFrequencies(),
});
let used = 0;
const fresh = (count: number) =>
  range(used, (used += count)).map((number) => population.enquiry(number).person);

await withCleanup(async (cleanup) => {
  const { site, scratch } = await startSite(population, cleanup);
  const coordinator = startCoordinator();
  cleanup.add(coordinator.stop);
  const { url, tokens } = await coordinator.run('serve', {
    site,
    directory: join(scratch, 'service'),
    users: USERS,
  });
  const agent = new Agent({ keepAlive: true });
  cleanup.add(() => agent.destroy());

  const post = async (path: string, token: string, body: object) => {
    const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' };
    const sent = request(url + path, { method: 'POST', agent, headers }).end(JSON.stringify(body));
    const [response] = await once(sent, 'response');
    const answer = await json(response);
    if (response.statusCode !== 201) {
      throw new Error(`${path} gave ${response.statusCode}: ${JSON.stringify(answer)}`);
    }
    return answer as Enquiry;
  };
  const throughApi = async (people: readonly Person[], token = tokens[0]!) => {
    const answers = [];
    for (const values of people) {
      const { result, ms } = await timed(() => post('/v1/enquiries', token, { values, purpose: PURPOSE }));
      if (!result.complete) {
        throw new Error(`An enquiry was incomplete: ${result.sites[0]?.reason}`);
      }
      answers.push({ ms, matches: result.sites[0]!.matches });
    }
    return answers;
  };
  const directly = (people: readonly Person[]) =>
    coordinator.run('singly', { site, strategy: 'auto', people });

  await post('/v1/models', tokens[0]!, { name: 'bench', entity: 'person', text: PERSON_MODEL, active: true });
  await directly(fresh(WARM_UP));
  await throughApi(fresh(WARM_UP));

  // In turns, since the machine's speed drifts, and never the same person twice, since the second would find
  // the site's pages cached.
  const times = { direct: [] as number[], api: [] as number[] };
  for (let turn = 0; turn < TURNS; turn++) {
    times.direct.push(...(await directly(fresh(EACH_TURN))).times);
    times.api.push(...(await throughApi(fresh(EACH_TURN))).map(({ ms }) => ms));
  }
  const [direct, api] = [latencies(times.direct), latencies(times.api)];

  const crowd = await timed(() => Promise.all(tokens.map((token) => throughApi(fresh(EACH_USER), token))));

  const checked = fresh(CHECKED);
  const gist = (matches: readonly { id: string | null; weight: number }[]) =>
    matches.map(({ id, weight }) => [id ?? '', weight]);
  const served = (await throughApi(checked)).map(({ matches }) => gist(matches));
  if (!isDeepStrictEqual(served, (await directly(checked)).matches.map(gist))) {
    throw new Error('The API and the library gave different answers.');
  }

  const together = {
    users: USERS,
    enquiries: crowd.result.flat().length,
    ms: latencies(crowd.result.flat().map(({ ms }) => ms)),
    perSecond: (1000 * crowd.result.flat().length) / crowd.ms,
  };
  const peak = peakMegabytes(coordinator.pid);
  console.log({ rows: population.rows, direct, api, added: api.p50 / direct.p50 - 1, together, peak });
});
