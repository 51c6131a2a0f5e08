import { expect, it } from 'vitest';
import { directClient, step } from '../../support/direct-client.js';
import { mockAgent } from '../../support/mock-agent.js';
import { testClient } from '../../support/site.js';
import { ask, idsFound, PATIENTLY, smallSite } from '../../support/small-site.js';

const IN_TRANSACTION = `
  FROM pg_stat_activity WHERE datname = current_database() AND state LIKE 'idle in transaction%'`;

const openTransactions = async (pool) => (await pool.query(`SELECT ${IN_TRANSACTION}`)).rowCount;

/** The site has one connection for streams, so it could answer nobody if that leaked. */
async function siteWithOpenStream(limits = {}) {
  const site = await smallSite({ streams: 1, timeLimits: { idleMs: 600_000, totalMs: 600_000, ...limits } });
  const direct = directClient(site.address);
  const open = await direct.opening();
  const stream = direct.stream();
  stream.call.write({ open });
  return { ...site, ...stream };
}

async function expectNothingLeaked({ pool, client }) {
  await expect.poll(() => openTransactions(pool), PATIENTLY).toBe(0);
  await expect.poll(() => idsFound(client), PATIENTLY).toEqual(['1']);
}

it('ends a stream that is left idle, and releases its snapshot', async () => {
  const site = await siteWithOpenStream({ idleMs: 300 });
  expect(await site.ended).toMatchObject({
    status: 'RESOURCE_EXHAUSTED',
    details: expect.stringContaining('idle for 0.3 s'),
  });
  await expectNothingLeaked(site);
});

it('ends a stream that never sends its opening', async () => {
  const { address } = await smallSite({ timeLimits: { idleMs: 100, totalMs: 600_000 } });
  expect(await directClient(address).stream().ended).toMatchObject({ status: 'RESOURCE_EXHAUSTED' });
});

it('ends a busy stream at the limit on total time, and releases its snapshot', async () => {
  const site = await siteWithOpenStream({ totalMs: 700 });
  site.call.on('data', () => site.call.write({ steps: [step('scan', { rows: 1 })] }));
  expect(await site.ended).toMatchObject({
    status: 'RESOURCE_EXHAUSTED',
    details: expect.stringContaining('open for 0.7 s'),
  });
  await expectNothingLeaked(site);
});

it.each([
  ['closes its half', (call) => call.end()],
  ['cancels', (call) => call.cancel()],
  ['sends a malformed step', (call) => call.write({ steps: [{}] })],
  ['sends too large a message', (call) => call.write(Buffer.alloc(5 * 1024 * 1024))],
])('releases the snapshot of a caller that %s', async (_, leave) => {
  const site = await siteWithOpenStream();
  await expect.poll(() => site.responses.length, PATIENTLY).toBe(1);
  expect(await openTransactions(site.pool)).toBe(1);
  leave(site.call);
  await expectNothingLeaked(site);
  expect(site.logged).toEqual([]);
});

it.each(['auto', 'full'])(
  'is incomplete under %s if its Postgres connection is killed mid-enquiry, and serves on',
  async (strategy) => {
    const site = await smallSite({ streams: 1 });
    const respond = async (response, call) => {
      if (response.opened !== undefined) {
        await site.pool.query(`SELECT pg_terminate_backend(pid, 30000) ${IN_TRANSACTION}`);
      }
      call.write(response);
    };
    const answer = await ask(testClient(await mockAgent(site, { respond })), undefined, { strategy });
    expect(answer).toMatchObject({ status: 'incomplete', reason: expect.stringMatching(/its database/) });
    expect(site.logged).toEqual([expect.stringMatching(/An enquiry failed/)]);
    expect(await idsFound(site.client)).toEqual(['1']);
  },
);
