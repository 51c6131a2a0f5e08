import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { describe, expect, it, onTestFinished } from 'vitest';
import { findFreePort } from '../../../core/runtime/embedded-postgres/free-port.js';
import { joined, startCoordinator } from '../../support/coordinator.js';
import { mockAgent } from '../../support/mock-agent.js';
import { ADA, PATIENTLY, smallSite } from '../../support/small-site.js';

const ASKED = { values: ADA, entity: 'person' };

async function start(sites) {
  const coordinator = await startCoordinator(sites);
  onTestFinished(() => coordinator.stop());
  return { ...coordinator, asker: await coordinator.user() };
}

describe('a site that is slow or dead', () => {
  it('holds up no other: their answers are streamed and saved while it is still silent', async () => {
    const site = await smallSite();
    let release;
    const released = new Promise((resolve) => (release = resolve));
    const silent = await mockAgent(site, { describe: (description) => released.then(() => description) });
    const dead = { ...site.address, address: `127.0.0.1:${await findFreePort()}` };
    const { url, asker } = await start([
      joined(silent, 'a slow'),
      joined(dead, 'dead'),
      joined(site.address, 'quick'),
    ]);

    const response = await fetch(`${url}/v1/enquiries`, {
      method: 'POST',
      headers: {
        authorization: `Bearer ${asker.token}`,
        'content-type': 'application/json',
        accept: 'application/x-ndjson',
      },
      body: JSON.stringify({ ...ASKED, deadlineMs: 120_000 }),
    });
    const lines = createInterface(Readable.fromWeb(response.body))[Symbol.asyncIterator]();
    const next = async () => JSON.parse((await lines.next()).value);
    const { enquiry } = await next();
    const early = [await next(), await next()].sort((left, right) => left.site.localeCompare(right.site));

    expect(early).toMatchObject([
      { site: 'dead', results: [{ status: 'incomplete', reason: expect.stringContaining('unavailable') }] },
      { site: 'quick', results: [{ status: 'complete', matches: [{ id: '1' }] }] },
    ]);
    expect(await asker.get(`/v1/enquiries/${enquiry.id}`)).toMatchObject({
      pending: ['a slow'],
      complete: false,
    });
    release();
    expect(await next()).toMatchObject({ site: 'a slow', results: [{ matches: [{ id: '1' }] }] });
    expect(await next()).toEqual({ event: 'finished', complete: false });
    expect((await asker.get('/v1/sites')).items.map(({ health }) => health)).toEqual(['up', 'down', 'up']);
  });

  it('is incomplete at the deadline, however many wait for it, and is asked again once it is back', async () => {
    const site = await smallSite();
    let isStalled = true;
    const stalling = await mockAgent(site, {
      respond: (response, call) => isStalled || call.write(response),
    });
    const { asker } = await start([joined(stalling)]);

    const stalled = Array.from({ length: 20 }, () =>
      asker.post('/v1/enquiries', { ...ASKED, deadlineMs: 1000 }),
    );
    for (const enquiry of await Promise.all(stalled)) {
      expect(enquiry).toMatchObject({ complete: false, sites: [{ status: 'incomplete', matches: [] }] });
    }
    isStalled = false;
    expect(await asker.post('/v1/enquiries', { ...ASKED, deadlineMs: 120_000 })).toMatchObject({
      complete: true,
    });
  });
});

describe('a running coordinator', () => {
  it('follows the cards, and does not ask a site that lacks the entity type', async () => {
    const site = await smallSite();
    const sites = [];
    const { asker } = await start(sites);
    expect((await asker.request('POST', '/v1/enquiries', ASKED)).body.detail).toMatch(/joined no site/);

    sites.push(joined(site.address));
    await expect.poll(async () => (await asker.get('/v1/sites')).items.length, PATIENTLY).toBe(1);
    const { complete, sites: results } = await asker.post('/v1/enquiries', { values: { name: 'Acme' } });
    expect([complete, results]).toMatchObject([true, [{ dataset: null, disclosed: { enquiryValues: 0 } }]]);
  });
});
