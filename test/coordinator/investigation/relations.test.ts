import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { startCoordinator } from '../../support/coordinator.js';
import { ANN } from '../../support/federation.js';
import { INVESTIGATION, startInvestigationSite } from '../../support/investigation-site.js';
import { BOB, foundEntity } from './found-entity.js';

const CAL = { given_name: 'Cal', surname: 'Otway', birth_date: '1991-11-23' };

let site, coordinator, ida, ivo, rae, admin, ann, bob, cal;
beforeAll(async () => {
  site = await startInvestigationSite({
    sql: `${INVESTIGATION}; INSERT INTO people VALUES ('p3', 'Cal', 'Otway', '1991-11-23', 'Ripon');
      INSERT INTO employments (person, organisation, role) VALUES ('p3', 'o3', 'Driller')`,
  });
  coordinator = await startCoordinator(site.partner.directory);
  [ida, ivo] = [await coordinator.user('investigator', 'ida'), await coordinator.user('investigator', 'ivo')];
  [rae, admin] = [await coordinator.user('reviewer'), await coordinator.user('administrator')];
  [ann, bob, cal] = [await foundEntity(ida, ANN), await foundEntity(ida, BOB), await foundEntity(ida, CAL)];
});
afterAll(async () => {
  await coordinator?.stop();
  await site?.stop();
});
beforeEach(async () => {
  await admin.patch('/v1/settings', { entityFilters: {} });
  for (const { id } of await listed(admin)) {
    await admin.delete(`/v1/relations/${id}`);
  }
});

const listed = async (user, query = '') => (await user.get(`/v1/relations?${query}`)).items;
const relate = (from, to, rest = {}) =>
  ida.post('/v1/relations', { type: 'knows', from: from.id, to: to.id, ...rest });
const follow = (source, relation = 'employed-by') => ida.post('/v1/relations/follow', { source, relation });
const nameOf = ({ label }) => label.split(',')[0];
const inWords = (relations) =>
  relations.map(({ from, to, attributes }) => [nameOf(from), nameOf(to), attributes.role].join(' > ')).sort();

describe('a recorded relation', () => {
  test('keeps its details, and is changed only by its author or a reviewer', async () => {
    const details = {
      directed: false,
      start: '2019-03',
      end: '2019',
      attributes: { where: ['Hull', 'York'] },
    };
    const made = await relate(ann, bob, details);
    const path = `/v1/relations/${made.id}`;
    expect(await ivo.get(path)).toMatchObject({
      ...details,
      from: { id: ann.id },
      to: { id: bob.id },
      site: null,
    });

    expect((await ivo.request('PATCH', path, { end: null })).status).toBe(403);
    expect((await ivo.request('DELETE', path)).status).toBe(403);
    expect((await ida.request('PATCH', path, { start: '2020' })).status).toBe(400);
    await rae.patch(path, { end: null });
    expect(await ida.get(path)).toEqual({ ...made, end: null });
    await ida.delete(path);
    expect((await ida.request('GET', path)).status).toBe(404);
  });

  test.each([
    [{ start: '2019-02-29' }, 400, '"start" is not a date'],
    [{ end: '2019-13' }, 400, '"end" is not a date'],
    [{ start: '1/2/2019' }, 400, '"start" is not a date'],
    [{ start: '2019-03-02', end: '2019-02' }, 400, 'end before it starts'],
    [{ type: ' ' }, 400, '"type" is blank'],
    [{ to: randomUUID() }, 404, '"to" entity'],
  ])('is refused with %j', async (wrong, status, words) => {
    const { body } = await ida.request('POST', '/v1/relations', {
      type: 'x',
      from: ann.id,
      to: bob.id,
      ...wrong,
    });
    expect(body).toMatchObject({ status, detail: expect.stringContaining(words) });
    expect(await listed(ida)).toEqual([]);
  });

  test('is listed by entity, by type and on a day, a partial date covering all of its days', async () => {
    await relate(ann, bob, { type: 'a', start: '2019-03', end: '2020' });
    await relate(bob, cal, { type: 'b', start: '2020-12-31' });
    await relate(ann, ann, { type: 'c' });
    const types = async (query) => (await listed(ida, query)).map(({ type }) => type).join('');
    const days = ['2019-02-28', '2019-03-01', '2020-12-31', '2021-01-01'];
    expect(await Promise.all(days.map((day) => types(`on=${day}`)))).toEqual(['c', 'ca', 'cba', 'cb']);
    expect([await types(`entity=${ann.record}`), await types('type=b')]).toEqual(['ca', 'b']);
    expect(await types(`after=${(await ida.get('/v1/relations?limit=2')).next}`)).toBe('a');
  });

  test('follows a merge of its ends, and is as it was after the undo', async () => {
    const made = await relate(ann, bob);
    const { merge } = await rae.post('/v1/entities/merges', { entities: [ann.id, bob.id] });
    expect(await listed(ida)).toMatchObject([{ from: { id: ann.id }, to: { id: ann.id } }]);
    await rae.post(`/v1/entities/merges/${merge.id}/undo`, {});
    expect(await listed(ida)).toEqual([made]);
  });

  test('is hidden, with all that lies beyond it, from a role that may not see one end', async () => {
    const [made] = [await relate(ann, bob), await relate(bob, cal)];
    await admin.patch('/v1/settings', { entityFilters: { investigator: `not(equals(surname, 'Marsh'))` } });
    expect([await listed(ida), (await listed(rae)).length]).toEqual([[], 2]);
    expect((await ida.request('GET', `/v1/relations/${made.id}`)).status).toBe(404);
    expect((await ida.request('POST', '/v1/relations', { type: 'x', from: ann.id, to: bob.id })).status).toBe(
      404,
    );
    expect(
      (await ida.request('POST', '/v1/relations/follow', { source: bob.record, relation: 'x' })).status,
    ).toBe(404);
    expect(await ida.get(`/v1/entities/${ann.id}/neighbourhood?depth=3`)).toMatchObject({
      entities: [{ entity: { id: ann.id } }],
      relations: [],
    });
  });
});

describe("a site's relation", () => {
  test('is kept once, from whichever end it is followed, and costs an enquiry in the ledger', async () => {
    const spent = async () => (await ida.get('/v1/ledger?by=user')).items[0];
    const before = await spent();
    const first = await follow(ann.record);
    const after = await spent();
    expect(inWords(first.relations)).toEqual([
      'Ann Lee > Acme Widgets Ltd > Engineer',
      'Ann Lee > Birch Haulage plc > Clerk',
    ]);
    expect(after.enquiries - before.enquiries).toBe(1);
    // Three of each organisation, and two roles.
    expect(after.disclosed.values - before.disclosed.values).toBe(8);

    const atAcme = first.relations.find(({ end }) => end === null);
    expect(atAcme).toMatchObject({ start: '2015-03-01', site: 'site', directed: true, expired: false });
    await follow(ann.record);
    expect((await follow(atAcme.to.id)).relations).toMatchObject([
      { id: atAcme.id },
      { from: { id: bob.id } },
    ]);
    expect(await listed(ida)).toHaveLength(3);
    expect((await rae.request('PATCH', `/v1/relations/${atAcme.id}`, { end: null })).status).toBe(409);
  });

  test("follows the site's changes, and leaves users' own relations alone", async () => {
    const [{ to: cobalt }] = (await follow(cal.record)).relations;
    const own = await relate({ id: cal.record }, ann, { type: 'employed-by' });
    await site.pool.query(`DELETE FROM employments WHERE person = 'p3';
      INSERT INTO employments (person, organisation, role) VALUES ('p3', 'o2', 'Driver'), ('p3', 'o2', 'Foreman')`);
    await follow(cal.record);
    expect(inWords(await listed(ida))).toEqual([
      'Cal Otway > Ann Lee > ',
      'Cal Otway > Birch Haulage plc > Driver',
      'Cal Otway > Birch Haulage plc > Foreman',
    ]);
    expect((await ida.request('GET', `/v1/entities/${cobalt.id}`)).status).toBe(404);

    await site.pool.query(`DELETE FROM people WHERE id = 'p3'`);
    expect(await follow(cal.record)).toMatchObject({
      status: 'complete',
      reason: expect.stringContaining('deleted'),
    });
    expect(await listed(ida)).toMatchObject([{ id: own.id, from: { gone: 1 } }]);
  });

  test('says so when the site will not give it, and counts what a role may not see', async () => {
    expect(await follow(ann.record, 'married-to')).toMatchObject({
      status: 'incomplete',
      reason: expect.any(String),
    });
    const description = ann.merge.sources.find(({ kind }) => kind === 'description').id;
    const refusal = await ida.request('POST', '/v1/relations/follow', { source: description, relation: 'x' });
    expect(refusal.status).toBe(400);

    await admin.patch('/v1/settings', { entityFilters: { investigator: `equals(city, 'Leeds')` } });
    expect(await follow(ann.record)).toMatchObject({
      relations: [{ to: { label: 'Acme Widgets Ltd, Leeds' } }],
      withheld: 1,
    });
  });
});

describe('a neighbourhood', () => {
  test('reaches as far as its depth, along relations of either direction', async () => {
    await follow(ann.record);
    await follow(bob.record);
    await relate(cal, bob);
    const reached = async (depth) => {
      const { entities, relations } = await ida.get(`/v1/entities/${ann.id}/neighbourhood?depth=${depth}`);
      return [
        relations.length,
        ...entities.map(({ entity, distance }) => distance + entity.label.slice(0, 3)).sort(),
      ];
    };
    expect(await reached(1)).toEqual([2, '0Ann', '1Acm', '1Bir']);
    expect(await reached(2)).toEqual([3, '0Ann', '1Acm', '1Bir', '2Bob']);
    expect(await reached(3)).toEqual([4, '0Ann', '1Acm', '1Bir', '2Bob', '3Cal']);
  });

  test('stops at 200 relations, and says so', async () => {
    await coordinator.pool.query(
      `INSERT INTO coordinator.relations (type, directed, from_source, to_source, attributes, owner)
       SELECT 'paid', true, $1, $2, '{}', $3 FROM generate_series(1, 200)`,
      [ann.id, bob.id, ida.id],
    );
    const size = async () => {
      const { relations, truncated } = await ida.get(`/v1/entities/${ann.id}/neighbourhood?depth=2`);
      return [relations.length, truncated];
    };
    expect(await size()).toEqual([200, false]);
    await relate(bob, cal);
    expect(await size()).toEqual([200, true]);
  });
});
