import { afterAll, beforeAll, expect, test } from 'vitest';
import { noCost } from '../../../coordinator/federation/site.js';
import { PATIENTLY } from '../../support/small-site.js';
import { soon, startLinkedSite } from './linked-site.js';

let site;
beforeAll(async () => {
  site = await startLinkedSite();
});
afterAll(() => site?.stop());

test('marks a standing stream in the log, and without the grant denies it and gives no version', async () => {
  const partner = await site.newPartner();
  await partner.recall(['p1'], 'people', true);
  expect((await partner.audit()).filter(({ standing }) => standing)).toHaveLength(1);
  await partner.grant('people', { watch: false });
  await expect(partner.recall(['p1'], 'people', true)).rejects.toThrow('grant "watch"');
  expect(await partner.version()).toBe('');
});

test("changes the version with the partner's rows and grant, and with nothing else", async () => {
  const partner = await site.newPartner();
  await partner.grant('people', { rows: `equals(city, 'York')` });
  const versions = [await partner.version()];
  await site.pool.query(
    `UPDATE people SET notes = 'unread' WHERE id = 'q2'; INSERT INTO people (id, city) VALUES ('h', 'Hull')`,
  );
  expect(await partner.version()).toBe(versions[0]);

  await site.pool.query(`UPDATE people SET surname = 'Other' WHERE id = 'q2'`);
  versions.push(await partner.version());
  await site.pool.query(`DELETE FROM people WHERE id = 'q3'`);
  versions.push(await partner.version());
  await partner.grant('people', { rows: `equals(city, 'York')`, mostAlike: 5 });
  versions.push(await partner.version());
  expect(new Set(versions).size).toBe(4);
});

test('changes the version of a polled dataset with a write or a mapping, and not with each poll', async () => {
  const partner = await site.newPartner();
  await partner.grant('polled', { watch: true });
  const afterPoll = async () => {
    const now = Date.now();
    await expect.poll(async () => (await partner.described('polled')).asOf, PATIENTLY).toBeGreaterThan(now);
    return partner.version('polled');
  };
  const first = await afterPoll();
  expect(await afterPoll()).toBe(first);
  await site.pool.query(`UPDATE organisations SET city = 'Ripon' WHERE id = 'o3'`);
  const second = await afterPoll();
  expect(second).not.toBe(first);
  await site.set(['datasets', 'polled', 'attributes'], { city: 'parent' });
  await expect.poll(() => partner.version('polled'), PATIENTLY).not.toBe(second);
});

test('answers a Describe with two bytes while nothing changes', async () => {
  const partner = await site.newPartner();
  const first = await partner.client.describe(soon(), noCost());
  expect(await partner.client.describe(soon(), noCost())).toEqual(first);
  expect((await partner.audit()).at(-1).bytes).toEqual({ received: 14, sent: 2 });
});

test('keeps the version and what was revealed over a restart, and sees a write made meanwhile', async () => {
  const partner = await site.newPartner();
  const before = [await partner.version(), await partner.version('organisations')];
  await site.agent.stop();
  await site.pool.query(`UPDATE organisations SET city = 'Wells' WHERE id = 'o3'`);
  await site.serve();
  await expect.poll(() => partner.version(), PATIENTLY).toBe(before[0]);
  expect(await partner.version('organisations')).not.toBe(before[1]);
  const { links } = await partner.follow('employed-by', 'p1');
  expect(links.map(({ record }) => record.id)).toEqual(['o1', 'o2']);
});
