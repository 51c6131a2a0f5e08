import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { checkSite } from '../../../agent/admin/check-site.js';
import { loadSiteConfig } from '../../../agent/config/load-config.js';
import { uninstall } from '../../../agent/index/housekeeping/uninstall.js';
import { explainPartner } from '../../../agent/policy/explain.js';
import { formatAuditedCall } from '../../../cli/print/audited-call.js';
import { formatSite } from '../../../cli/print/site.js';
import { EMPLOYED_BY } from '../../support/investigation-site.js';
import { PATIENTLY } from '../../support/small-site.js';
import { startLinkedSite } from './linked-site.js';

let site;
beforeAll(async () => {
  site = await startLinkedSite();
});
afterAll(() => site?.stop());

describe('follow', () => {
  test("gives a link table's links from either end, at once after a write, and logs who was reached", async () => {
    const partner = await site.newPartner();
    expect(await partner.follow('employed-by', 'o1', 'organisations')).toEqual({ kind: 'never-revealed' });
    expect(await partner.follow('employed-by', 'p1')).toMatchObject({
      other: { name: 'organisations' },
      withheld: 0,
      links: [
        {
          record: { id: 'o1', values: { name: ['Acme Widgets Ltd'] } },
          incoming: false,
          start: '2015-03-01',
          end: undefined,
          attributes: { role: ['Engineer'] },
        },
        { record: { id: 'o2' }, start: '2009-09-14', end: '2015-02-27', attributes: { role: ['Clerk'] } },
      ],
    });
    await site.pool.query(`INSERT INTO employments (person, organisation) VALUES ('q5', 'o1')`);
    const staff = await partner.follow('employed-by', 'o1', 'organisations');
    await site.pool.query(`DELETE FROM employments WHERE person = 'q5'`);
    expect(staff.links.map(({ record, incoming }) => [record.id, incoming])).toEqual([
      ['p1', true],
      ['p2', true],
      ['q5', true],
    ]);

    const sightings = await partner.audit({ dataset: 'organisations', record: 'o2' });
    expect(sightings.flatMap(formatAuditedCall).join('\n')).toContain(
      'reached in organisations: "o2" (name, city',
    );
    expect(await partner.audit({ dataset: 'people', record: 'o2' })).toEqual([]);
  });

  test('takes a foreign key both ways, by ids exactly as they are spelt', async () => {
    const partner = await site.newPartner();
    await partner.follow('employed-by', 'p1');
    const { links } = await partner.follow('owned-by', 'o1', 'organisations');
    expect(links.map(({ record, incoming }) => [record.id, incoming])).toEqual([
      ['N/A', false],
      ['o3', true],
    ]);
  });

  test('gives an undirected link and a loop once each, and none that is filtered out or dangles', async () => {
    const { links } = await (await site.newPartner()).follow('knows', 'p1');
    expect(links).toMatchObject([
      { record: { id: 'p1' }, incoming: false },
      { record: { id: 'p2' }, incoming: false, start: '1999', end: '2004-02' },
    ]);
  });

  test('gives a link for each element of an array, from either end, and keeps up with a polled table', async () => {
    const partner = await site.newPartner();
    await partner.grant('people', { follow: ['holds'] });
    await partner.grant('organisations', { follow: ['holds'] });
    const reached = async (id, dataset) =>
      (await partner.follow('holds', id, dataset)).links.map(({ record }) => record.id).sort();
    await expect.poll(() => reached('p1', 'people'), PATIENTLY).toEqual(['N/A', 'o2']);
    expect(await reached('o2', 'organisations')).toEqual(['p1', 'p2']);
    await site.pool.query(`UPDATE portfolios SET holdings = '{o3}' WHERE person = 'p2'`);
    await expect.poll(() => reached('o2', 'organisations'), PATIENTLY).toEqual(['p1']);
  });

  test('does not even count a hidden row, and only counts a withheld one', async () => {
    const partner = await site.newPartner();
    await partner.grant('organisations', { rows: `equals(city, 'Hull')`, hitOnly: true });
    expect(await partner.follow('employed-by', 'p1')).toMatchObject({ links: [], withheld: 1 });
    await partner.grant('organisations', { rows: `equals(city, 'Hull')`, reveal: ['city'] });
    expect(await partner.recall(['o2'], 'organisations')).toEqual([{ kind: 'never-revealed' }]);
    const { links, withheld } = await partner.follow('employed-by', 'p1');
    expect([links.map(({ record }) => record.values), withheld]).toEqual([[{ city: ['Hull'] }], 0]);
  });

  test('reads the other end aright when its grant has changed since the site was described', async () => {
    const partner = await site.newPartner();
    await partner.grant('organisations', { reveal: ['name'] });
    await site.set(['partners', partner.name, 'datasets', 'organisations'], { reveal: ['city'] });
    expect((await partner.follow('employed-by', 'p1')).links[0].record.values).toEqual({ city: ['Leeds'] });
  });

  test('gives all or nothing under a budget, and a refused record stays unrevealed', async () => {
    const partner = await site.newPartner();
    for (const budgets of [{ perEnquiry: { reveals: 1 } }, { perDay: { reveals: 2 } }]) {
      await site.set(['partners', partner.name, 'budgets'], budgets);
      await expect(partner.follow('employed-by', 'p1')).rejects.toMatchObject({ code: 'limit' });
      expect(await partner.recall(['o1'], 'organisations')).toEqual([{ kind: 'never-revealed' }]);
    }
  });

  test('refuses more links than an answer holds', async () => {
    const partner = await site.newPartner();
    await site.pool.query(
      `INSERT INTO employments (person, organisation) SELECT 'p1', 'o3' FROM generate_series(1, 1023)`,
    );
    const refusal = await partner.follow('employed-by', 'p1').catch((error) => error);
    await site.pool.query(`DELETE FROM employments WHERE organisation = 'o3'`);
    expect(refusal.message).toContain('more links than one answer holds');
  });

  test('refuses a relation that is not granted in the words for one that does not exist', async () => {
    const partner = await site.newPartner();
    await partner.grant('people', { follow: ['knows'] });
    expect((await partner.described('people')).relations.map(({ name }) => name)).toEqual(['knows']);
    const refusal = (relation) =>
      partner.follow(relation, 'p1').catch(({ code, message }) => ({ code, message }));
    expect(await refusal('employed-by')).toEqual({ ...(await refusal('unheard-of')), code: 'denied' });
  });
});

describe("the site's administrator", () => {
  test('is told what a partner can learn, as the partner is', async () => {
    const partner = await site.newPartner();
    await partner.described('people');
    expect(formatSite(partner.client).join('\n')).toMatch(
      /follow +employed-by \(to organisations\), knows \(to people\)/,
    );
    const { policy, datasets, relations } = (await loadSiteConfig(site.siteDirectory)).settings;
    expect(explainPartner(policy.partners[0], datasets, relations).join('\n')).toContain(
      `its "employed-by" links, to rows of "organisations" that are not hidden from it, with each link's start, end, role.`,
    );
  });

  test.each([
    [
      { to: { dataset: 'organisatons', column: 'organisation' } },
      /agent.yaml:\d+.*Did you mean "organisations"/,
    ],
    [
      { to: { dataset: 'polled', column: 'organisation' } },
      /agent.yaml:\d+.*leads to dataset "polled", which is not granted/,
    ],
    [{ attributes: { start: 'started' } }, /agent.yaml:\d+.*Give the attribute another name/],
    [{ start: 'startd' }, /Relation "employed-by".*agent.yaml:\d+.*Did you mean "started"/s],
  ])('is shown the mistake in %j', async (change, message) => {
    await site.agent.stop();
    await site.set(['relations', 'employed-by'], { ...EMPLOYED_BY, ...change });
    const problems = [];
    for await (const { level, subject, text } of checkSite(site.siteDirectory)) {
      problems.push(...(level === 'problem' ? [`${subject}: ${text}`] : []));
    }
    expect(problems.join('\n')).toMatch(message);
  });

  test('can remove all that relations and recall added', async () => {
    await site.agent.stop();
    expect((await uninstall(site.databaseUrl)).join('\n')).toMatch(
      /trigger \S+ on employments.*table matchtree.revealed/s,
    );
    expect((await site.pool.query('SELECT FROM pg_trigger WHERE NOT tgisinternal')).rowCount).toBe(0);
  });
});
