import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { expireReadings } from '../../../coordinator/investigation/entities/forget.js';
import { until } from '../../support/processes.js';
import { recordOf, startDesk } from './desk.js';
import { expectConsistent } from './expect-consistent.js';

let desk, ida, ivo, rae, admin;
beforeAll(async () => {
  desk = await startDesk();
  ({ ida, ivo, rae, admin } = desk);
});
afterAll(() => desk?.stop());
beforeEach(() => desk.clear());

const attribute = ({ attributes }, wanted) => attributes.find(({ name }) => name === wanted);
const source = ({ sources }, id) => sources.find(({ record }) => record === id);
const prefer = (usual, byAttribute = {}) =>
  admin.patch('/v1/settings', { preferences: { usual, byAttribute, sitePriority: [] } });
const search = async (user, filter) =>
  (await user.get(`/v1/entities?filter=${encodeURIComponent(filter)}`)).items.map(({ id }) => id);

test("a profile has each source's values, and prefers one by the stated rule or a pin", async () => {
  const [{ id }] = (await desk.join(ida, 'Abbot', 'Brook', 'Clark')).entities;
  await desk.site.pool.query(`UPDATE people SET given_name = 'Patricia' WHERE id = 'Clark'`);
  const entity = await ida.post(`/v1/entities/${id}/read`, {});
  const names = attribute(entity, 'given_name');
  expect(names.values.map(({ text }) => text)).toEqual(['Pat', 'Pat', 'Patricia']);
  expect(names.values.map(({ differs }) => differs)).toEqual([false, false, true]);
  expect(names).toMatchObject({ preferred: { text: 'Pat' }, preferredBy: 'most-frequent', pin: null });
  expect(names.values[0].since < names.values[2].since).toBe(true);
  expect(names.values[2].since).toBe(source(entity, 'Clark').readAt);
  expect(entity).toMatchObject({
    label: 'Pat Abbot, born 1970-03-04',
    records: 3,
    gone: 0,
    sites: ['site'],
    purpose: 'case 8',
  });

  await prefer('source-priority', { given_name: 'most-recent' });
  expect((await ida.get(`/v1/entities/${id}`)).label).toMatch(/^Patricia Abbot/);

  const path = `/v1/entities/${id}/pins/surname`;
  const brook = source(entity, 'Brook').id;
  expect((await ida.request('PUT', path, { source: brook, text: 'Clark' })).status).toBe(400);
  const pinned = await ida.put(path, { source: brook, text: 'Brook' });
  expect(pinned.label).toMatch(/^Patricia Brook/);
  expect(attribute(pinned, 'surname')).toMatchObject({
    preferredBy: 'pin',
    pin: { by: { username: 'ida' } },
  });
  expect(attribute(await ida.delete(path), 'surname')).toMatchObject({
    preferredBy: 'source-priority',
    pin: null,
  });
  await expectConsistent(desk.pool);
});

test('a record that its site has deleted or withdrawn is gone, with its values, until it comes back', async () => {
  const asked = await desk.wanted(ida, 'Ellis', 'Frost', 'Grant');
  const [{ id }] = (await ida.post('/v1/entities/merges', asked)).entities;
  const read = () => ida.post(`/v1/entities/${id}/read`, { purpose: 'case 9' });
  const states = ({ sources }) => sources.slice(1).map(({ state }) => state);
  const rows = ['roles', 'default', 'datasets', 'people', 'rows'];

  await desk.site.pool.query(`DELETE FROM people WHERE id = 'Ellis'`);
  await desk.site.set(rows, `notEquals(surname, 'Frost')`);
  await until(async () => expect(states(await read())).toEqual(['gone', 'gone', 'present']));
  expect(attribute(await read(), 'city').values.map(({ text }) => text)).toEqual(['Grantton']);
  expect(await search(ida, `equals(city, 'Frostton')`)).toEqual([]);
  expect(await search(ida, `equals(entity.records.state, 'gone')`)).toEqual([id]);

  await desk.site.set(rows, undefined);
  await until(async () => expect(states(await read())).toEqual(['gone', 'present', 'present']));
  expect(await expireReadings(desk.pool, new Date())).toBe(2);
  expect(states(await ida.get(`/v1/entities/${id}`))).toEqual(['gone', 'expired', 'expired']);
  await expectConsistent(desk.pool);
  expect(states(await read())).toEqual(['gone', 'present', 'present']);
});

test('an old answer does not bring back the values of a record that is gone', async () => {
  const old = { ...(await desk.wanted(ida, 'Hayes', 'Abbot')), records: [recordOf('Hayes')] };
  const [{ id }] = (await desk.join(ida, 'Hayes')).entities;
  await desk.site.pool.query(`DELETE FROM people WHERE id = 'Hayes'`);
  await ida.post(`/v1/entities/${id}/read`, {});
  expect((await ida.post('/v1/entities/merges', old)).entities).toMatchObject([{ id, gone: 1 }]);
});

test('a site that will not be read again leaves the values as they were, and the profile says why', async () => {
  const [{ id }] = (await desk.join(ida, 'Drake')).entities;
  const right = ['roles', 'default', 'datasets', 'people', 'reread'];
  await desk.site.set(right, false);
  await until(async () => {
    const entity = await ida.post(`/v1/entities/${id}/read`, {});
    expect(source(entity, 'Drake')).toMatchObject({
      state: 'present',
      problem: expect.stringMatching(/read/),
    });
  });
  await desk.site.set(right, true);
  await until(async () =>
    expect(source(await ida.post(`/v1/entities/${id}/read`, {}), 'Drake').problem).toBe(null),
  );
});

test("a role's filter hides an entity from every route", async () => {
  const mine = await desk.join(ida, 'Abbot');
  const others = await desk.join(ivo, 'Brook');
  const [own, hidden] = [mine, others].map(({ entities }) => entities[0].id);
  await admin.patch('/v1/settings', { entityFilters: { investigator: 'equals(entity.mine, true)' } });

  expect(await search(ida, 'exists(surname)')).toEqual([own]);
  expect(await search(ida, `equals(surname, 'Brook')`)).toEqual([]);
  expect(await search(rae, 'exists(surname)')).toEqual([hidden, own]);
  for (const [method, path, body] of [
    ...['', '/merges', '/rejections'].map((rest) => ['GET', `${hidden}${rest}`]),
    ['POST', `${hidden}/read`, {}],
    ['PUT', `${hidden}/pins/surname`, { source: hidden, text: 'Brook' }],
    ['DELETE', `${hidden}/pins/surname`],
    ['POST', `merges/${others.merge.id}/undo`, {}],
  ]) {
    expect((await ida.request(method, `/v1/entities/${path}`, body)).status, path).toBe(404);
  }
  await rae.post('/v1/entities/rejections', { entities: [own, hidden] });
  expect((await rae.get(`/v1/entities/${own}/rejections`)).items).toMatchObject([{ entities: [hidden] }]);
  expect((await ida.get(`/v1/entities/${own}/rejections`)).items).toEqual([]);

  const asked = await desk.wanted(ida, 'Brook');
  expect((await ida.get(`/v1/enquiries/${asked.enquiry}/standings`)).items).toMatchObject([{ entity: null }]);
  expect((await ida.request('POST', '/v1/entities/merges', asked)).status).toBe(403);
});

test('a setting or a search with a faulty filter is refused, with its place', async () => {
  const rule = { name: 'sure', when: 'exists(surname)', automatic: false };
  for (const [change, message] of [
    [{ entityFilters: { reviewer: 'equal(a, 1)' } }, /role reviewer: .*equal/],
    [{ mergeRules: [{ ...rule, when: 'gte(' }] }, /rule "sure"/],
    [{ mergeRules: [rule, rule] }, /Two merge rules/],
  ]) {
    expect((await admin.request('PATCH', '/v1/settings', change)).body.detail).toMatch(message);
  }
  expect(await ida.get('/v1/settings')).toMatchObject({ mergeRules: [], entityFilters: {} });
  expect((await ida.request('GET', '/v1/entities?filter=equals(')).status).toBe(400);
});
