import { expect, it, onTestFinished } from 'vitest';
import { mockAgent } from '../../support/mock-agent.js';
import { startRelay } from '../../support/relay.js';
import { testClient, testSite } from '../../support/site.js';
import { ADA, ask, askAll, idsFound, PATIENTLY, PEOPLE, smallSite } from '../../support/small-site.js';

const FOUND = { status: 'complete', reason: undefined, matches: [{ id: '1' }] };
const incomplete = (reason: RegExp) => ({
  status: 'incomplete',
  reason: expect.stringMatching(reason),
  matches: [],
});

/** A site that can be started again, at the same address and with the same certificate. */
async function restartableSite() {
  const site = await smallSite();
  const tls = await site.authority.certifyAgent('localhost', 1);
  const start = (dataset) => testSite(site.url, dataset, { listen: site.address.address, tls });
  return { ...site, start };
}

it('reports a site that is down as incomplete, while the others answer', async () => {
  const [down, up] = await Promise.all([smallSite({ site: 'down' }), smallSite({ site: 'up' })]);
  await down.agent.stop();
  expect(await askAll([down.client, up.client])).toMatchObject({
    complete: false,
    sites: [
      { site: 'down', ...incomplete(/unavailable/) },
      { site: 'up', ...FOUND },
    ],
  });
});

it('reports sites that never answer as incomplete, while the others answer', async () => {
  const site = await smallSite();
  const undescribed = testClient(await mockAgent(site, { describe: () => new Promise(() => undefined) }));
  const silent = testClient(await mockAgent(site, { respond: () => undefined }));
  // The time limit holds for the sound site too, which a busy machine may make miss it.
  await expect
    .poll(() => askAll([undescribed, silent, site.client], ADA, { timeoutMs: 700 }), PATIENTLY)
    .toMatchObject({ complete: false, sites: [incomplete(/in time/), incomplete(/in time/), FOUND] });
});

it('reports a site that is cut off mid-enquiry as incomplete, while the others answer', async () => {
  const site = await smallSite();
  const mock = await mockAgent(site, {
    respond: (response, call) => (response.opened === undefined ? relay.cut() : call.write(response)),
  });
  const relay = await startRelay(mock.port);
  onTestFinished(() => relay.close());

  const answer = await askAll([testClient({ ...mock, address: relay.address }), site.client]);
  expect(answer).toMatchObject({ complete: false, sites: [incomplete(/unavailable/), FOUND] });
  expect(answer.sites[0].ledger.messageBytes.get('count').received).toBeGreaterThan(0);
});

it('asks every site before any has answered', async () => {
  const site = await smallSite();
  const held = [];
  const respond = (response, call) => {
    if (response.opened === undefined) {
      call.write(response);
    } else if (held.push(() => call.write(response)) === 3) {
      held.reverse().forEach((release) => release());
    }
  };
  const clients = [];
  for (const name of ['a', 'b', 'c']) {
    clients.push(testClient({ ...(await mockAgent(site, { respond })), name }));
  }
  expect(await askAll(clients)).toMatchObject({
    complete: true,
    sites: ['a', 'b', 'c'].map((name) => ({ site: name, ...FOUND })),
  });
});

it('uses a site again once it is back', async () => {
  const { agent, client, start } = await restartableSite();
  expect(await ask(client)).toMatchObject(FOUND);
  await agent.stop();
  expect(await ask(client)).toMatchObject(incomplete(/unavailable/));
  await start(PEOPLE);
  await expect.poll(() => idsFound(client), PATIENTLY).toEqual(['1']);
});

it('describes a site again when it comes back with its attributes in another order', async () => {
  const { agent, client, start } = await restartableSite();
  expect(await ask(client)).toMatchObject(FOUND);
  await agent.stop();
  await start({ ...PEOPLE, attributes: PEOPLE.attributes.toReversed() });

  // The first enquiry that reaches the site must already be right.
  let answer;
  await expect
    .poll(async () => (answer = await ask(client)).reason ?? '', PATIENTLY)
    .not.toMatch(/unavailable/);
  const record = { given: ['Ada'], surname: ['Lovelace'], born: ['1815-12-10'] };
  expect(answer).toMatchObject({ status: 'complete', matches: [{ id: '1', weight: 14, record }] });
});
