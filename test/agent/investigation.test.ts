import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { checkSite } from '../../agent/admin/check-site.js';
import { readCalls } from '../../agent/audit/calls.js';
import { loadSiteConfig } from '../../agent/config/load-config.js';
import { uninstall } from '../../agent/index/housekeeping/uninstall.js';
import { explainPartner } from '../../agent/policy/explain.js';
import { formatAuditedCall } from '../../cli/print/audited-call.js';
import { formatSite } from '../../cli/print/site.js';
import { followRelation, recallRecords } from '../../coordinator/federation/known-records.js';
import { noCost, Site } from '../../coordinator/federation/site.js';
import { joined } from '../support/coordinator.js';
import { ANN } from '../support/federation.js';
import { EMPLOYED_BY, INVESTIGATION, startInvestigationSite } from '../support/investigation-site.js';
import { PATIENTLY } from '../support/small-site.js';

const SQL = `${INVESTIGATION};
  ALTER TABLE organisations ADD parent text;
  INSERT INTO organisations VALUES ('N/A', 'Dunmore Holdings', 'Bath', NULL, NULL), ('n a', 'Elm Trust', 'Ely', NULL, NULL);
  UPDATE organisations SET parent = 'N/A' WHERE id = 'o1';
  UPDATE organisations SET parent = 'o1' WHERE id = 'o3';
  CREATE TABLE friends (id serial PRIMARY KEY, one text, other text, since text, until text, secret boolean);
  INSERT INTO friends (one, other, since, until, secret) VALUES
    ('p2', 'p1', '1999', '2004-02', false), ('p1', 'p1', NULL, NULL, false),
    ('p1', 'q1', NULL, NULL, true), ('p1', 'nobody', NULL, NULL, false);
  CREATE TABLE portfolios (person text PRIMARY KEY, holdings text[]);
  INSERT INTO portfolios VALUES ('p1', '{o2,N/A,NULL,o2}'), ('p2', '{o2,o3}')`;

const ends = (dataset, from, to) => ({ from: { dataset, column: from }, to: { dataset, column: to } });
const KNOWS = {
  ...{ table: 'friends', key: 'id', directed: false, start: 'since', end: 'until' },
  ...ends('people', 'one', 'other'),
  rows: 'equals(secret, false)',
};
const OWNED_BY = { table: 'organisations', key: 'id', ...ends('organisations', 'id', 'parent') };
const HOLDS = {
  ...{ table: 'portfolios', key: 'person', pollSeconds: 0.1 },
  from: { dataset: 'people', column: 'person' },
  to: { dataset: 'organisations', column: 'holdings' },
};

let site;
let agent;
const clients = [];

beforeAll(async () => {
  site = await startInvestigationSite({
    sql: SQL,
    settings: [
      [['limits'], { streams: 1 }],
      [['datasets', 'polled'], { entity: 'organisation', table: 'organisations', key: 'id', pollSeconds: 0.1 }],
      [['relations', 'knows'], KNOWS],
      [['relations', 'holds'], HOLDS],
      [['relations', 'owned-by'], OWNED_BY],
      [
        ['roles', 'default', 'datasets', 'people', 'follow'],
        ['employed-by', 'knows'],
      ],
      [
        ['roles', 'default', 'datasets', 'organisations', 'follow'],
        ['employed-by', 'owned-by'],
      ],
    ],
  });
  agent = site.agent;
});
afterAll(async () => {
  clients.forEach((client) => client.close());
  await site?.stop();
});

const soon = () => Date.now() + 60_000;
const errand = (dataset, standing = false) => ({
  dataset,
  standing,
  purpose: 'a test',
  investigator: 'Ida',
  deadline: soon(),
});

/** A new partner in the default role, to which Ann Lee (`p1`) has been revealed. */
async function newPartner() {
  const name = `partner-${clients.length}`;
  const client = new Site(joined((await site.join(name)).address));
  clients.push(client);
  await site.ask(name, ANN, { dataset: 'people' });
  const described = async (dataset) =>
    (await client.describe(soon(), noCost())).datasets.find((one) => one.name === dataset);
  return {
    name,
    client,
    described,
    version: async (dataset = 'people') => (await described(dataset)).version.toString('hex'),
    recall: (ids, dataset = 'people', standing = false) =>
      recallRecords(client, errand(dataset, standing), ids, noCost()),
    follow: (relation, id, dataset = 'people') =>
      followRelation(client, errand(dataset), relation, id, noCost()),
    async grant(dataset, settings) {
      await site.set(['partners', name, 'datasets', dataset], settings);
      await expect.poll(async () => (await described(dataset)).unavailable, PATIENTLY).toBe(false);
    },
    async audit(filter = {}) {
      const calls = [];
      await readCalls(site.databaseUrl, { partner: name, ...filter }, (call) => calls.push(call));
      return calls;
    },
  };
}

const idsOf = ({ links }) => links.map(({ record }) => record.id);

describe('recall', () => {
  test('gives a revealed record as it is now, and says nothing of any other id', async () => {
    const partner = await newPartner();
    await site.pool.query(`UPDATE people SET city = 'St. Ives' WHERE id = 'p1'`);
    const [ann, ...others] = await partner.recall(['p1', 'p2', 'unused', 'p1\0']);
    await site.pool.query(`UPDATE people SET city = 'Leeds' WHERE id = 'p1'`);

    expect(ann.record.values).toEqual({
      given_name: ['Ann'],
      surname: ['Lee'],
      birth_date: ['1980-02-01'],
      city: ['St. Ives'],
    });
    expect(ann.record.normalised.given_name).toEqual(['ann']);
    expect(others).toEqual(Array(3).fill({ kind: 'never-revealed' }));
    const { seen } = (await partner.audit()).at(-1);
    expect([seen['asked for again'].ids, seen.revealed.ids]).toEqual([['p1'], ['p1']]);
  });

  test('keeps to what was revealed to this very partner, in this very dataset', async () => {
    const [one, other] = [await newPartner(), await newPartner()];
    await one.follow('employed-by', 'p1');
    await one.grant('polled', { reread: true });
    expect(await one.recall(['o1'], 'organisations')).toMatchObject([{ kind: 'present' }]);
    expect(await one.recall(['o1'], 'polled')).toEqual([{ kind: 'never-revealed' }]);
    expect(await other.recall(['o1'], 'organisations')).toEqual([{ kind: 'never-revealed' }]);
  });

  test("goes by today's policy, and calls a deleted, a hidden and a withheld record gone", async () => {
    const partner = await newPartner();
    await partner.grant('people', { reveal: ['surname'] });
    expect((await partner.recall(['p1']))[0].record.values).toEqual({ surname: ['Lee'] });
    for (const settings of [{ hitOnly: true }, { mostAlike: 0 }, { rows: `equals(city, 'York')` }]) {
      await partner.grant('people', settings);
      expect(await partner.recall(['p1'])).toEqual([{ kind: 'gone' }]);
      expect(await partner.follow('employed-by', 'p1')).toEqual({ kind: 'gone' });
    }
    await partner.grant('people', {});
    await site.pool.query(`UPDATE people SET id = 'away' WHERE id = 'p1'`);
    const deleted = await partner.recall(['p1']);
    await site.pool.query(`UPDATE people SET id = 'p1' WHERE id = 'away'`);
    expect(deleted).toEqual([{ kind: 'gone' }]);
  });

  test('needs its grant, and is charged as a reveal', async () => {
    const partner = await newPartner();
    await site.set(['partners', partner.name, 'budgets'], { perDay: { reveals: 2 } });
    expect(await partner.recall(['p1'])).toMatchObject([{ kind: 'present' }]);
    await expect(partner.recall(['p1'])).rejects.toThrow('2 reveals a day');
    await partner.grant('people', { reread: false });
    await expect(partner.recall(['p1'])).rejects.toMatchObject({ code: 'denied' });
  });
});

describe('follow', () => {
  test("gives a link table's links from either end, at once after a write, and logs who was reached", async () => {
    const partner = await newPartner();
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
    const partner = await newPartner();
    await partner.follow('employed-by', 'p1');
    const { links } = await partner.follow('owned-by', 'o1', 'organisations');
    expect(links.map(({ record, incoming }) => [record.id, incoming])).toEqual([
      ['N/A', false],
      ['o3', true],
    ]);
  });

  test('gives an undirected link and a loop once each, and none that is filtered out or dangles', async () => {
    const { links } = await (await newPartner()).follow('knows', 'p1');
    expect(links).toMatchObject([
      { record: { id: 'p1' }, incoming: false },
      { record: { id: 'p2' }, incoming: false, start: '1999', end: '2004-02' },
    ]);
  });

  test('gives a link for each element of an array, from either end, and keeps up with a polled table', async () => {
    const partner = await newPartner();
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
    const partner = await newPartner();
    await partner.grant('organisations', { rows: `equals(city, 'Hull')`, hitOnly: true });
    expect(await partner.follow('employed-by', 'p1')).toMatchObject({ links: [], withheld: 1 });
    await partner.grant('organisations', { rows: `equals(city, 'Hull')`, reveal: ['city'] });
    expect(await partner.recall(['o2'], 'organisations')).toEqual([{ kind: 'never-revealed' }]);
    const { links, withheld } = await partner.follow('employed-by', 'p1');
    expect([links.map(({ record }) => record.values), withheld]).toEqual([[{ city: ['Hull'] }], 0]);
  });

  test('reads the other end aright when its grant has changed since the site was described', async () => {
    const partner = await newPartner();
    await partner.grant('organisations', { reveal: ['name'] });
    await site.set(['partners', partner.name, 'datasets', 'organisations'], { reveal: ['city'] });
    expect((await partner.follow('employed-by', 'p1')).links[0].record.values).toEqual({ city: ['Leeds'] });
  });

  test('gives all or nothing under a budget, and a refused record stays unrevealed', async () => {
    const partner = await newPartner();
    for (const budgets of [{ perEnquiry: { reveals: 1 } }, { perDay: { reveals: 2 } }]) {
      await site.set(['partners', partner.name, 'budgets'], budgets);
      await expect(partner.follow('employed-by', 'p1')).rejects.toMatchObject({ code: 'limit' });
      expect(await partner.recall(['o1'], 'organisations')).toEqual([{ kind: 'never-revealed' }]);
    }
  });

  test('refuses more links than an answer holds', async () => {
    const partner = await newPartner();
    await site.pool.query(
      `INSERT INTO employments (person, organisation) SELECT 'p1', 'o3' FROM generate_series(1, 1023)`,
    );
    const refusal = await partner.follow('employed-by', 'p1').catch((error) => error);
    await site.pool.query(`DELETE FROM employments WHERE organisation = 'o3'`);
    expect(refusal.message).toContain('more links than one answer holds');
  });

  test('refuses a relation that is not granted in the words for one that does not exist', async () => {
    const partner = await newPartner();
    await partner.grant('people', { follow: ['knows'] });
    expect((await partner.described('people')).relations.map(({ name }) => name)).toEqual(['knows']);
    const refusal = (relation) =>
      partner.follow(relation, 'p1').catch(({ code, message }) => ({ code, message }));
    expect(await refusal('employed-by')).toEqual({ ...(await refusal('unheard-of')), code: 'denied' });
  });
});

describe('watch', () => {
  test('marks a standing stream in the log, and without the grant denies it and gives no version', async () => {
    const partner = await newPartner();
    await partner.recall(['p1'], 'people', true);
    expect((await partner.audit()).filter(({ standing }) => standing)).toHaveLength(1);
    await partner.grant('people', { watch: false });
    await expect(partner.recall(['p1'], 'people', true)).rejects.toThrow('grant "watch"');
    expect(await partner.version()).toBe('');
  });

  test("changes the version with the partner's rows and grant, and with nothing else", async () => {
    const partner = await newPartner();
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
    const partner = await newPartner();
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
    const partner = await newPartner();
    const first = await partner.client.describe(soon(), noCost());
    expect(await partner.client.describe(soon(), noCost())).toEqual(first);
    expect((await partner.audit()).at(-1).bytes).toEqual({ received: 14, sent: 2 });
  });

  test('keeps the version and what was revealed over a restart, and sees a write made meanwhile', async () => {
    const partner = await newPartner();
    const before = [await partner.version(), await partner.version('organisations')];
    await agent.stop();
    await site.pool.query(`UPDATE organisations SET city = 'Wells' WHERE id = 'o3'`);
    agent = await site.serve();
    await expect.poll(() => partner.version(), PATIENTLY).toBe(before[0]);
    expect(await partner.version('organisations')).not.toBe(before[1]);
    expect(idsOf(await partner.follow('employed-by', 'p1'))).toEqual(['o1', 'o2']);
  });
});

describe("the site's administrator", () => {
  test('is told what a partner can learn, as the partner is', async () => {
    const partner = await newPartner();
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
    await agent.stop();
    await site.set(['relations', 'employed-by'], { ...EMPLOYED_BY, ...change });
    const problems = [];
    for await (const { level, subject, text } of checkSite(site.siteDirectory)) {
      problems.push(...(level === 'problem' ? [`${subject}: ${text}`] : []));
    }
    expect(problems.join('\n')).toMatch(message);
  });

  test('can remove all that relations and recall added', async () => {
    await agent.stop();
    expect((await uninstall(site.databaseUrl)).join('\n')).toMatch(
      /trigger \S+ on employments.*table matchtree.revealed/s,
    );
    expect((await site.pool.query('SELECT FROM pg_trigger WHERE NOT tgisinternal')).rowCount).toBe(0);
  });
});
