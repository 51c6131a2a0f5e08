import { writeFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startCoordinator } from '../../support/coordinator.js';
import { ANN, startFederation } from '../../support/federation.js';

const PERSON = 'version: 1\nentity: person\n';
const VESSEL = 'name: vessel\nattributes:\n  name: { type: text }\n';

/** Agreeing on the surname weighs log2(0.5 / u). */
const bySurname = (u: number) => `${PERSON}prior: 0.5
thresholds: { match: 0.8, possible: 0.6 }
comparisons:
  - attribute: surname
    levels:
      - { comparator: exact, m: 0.5, u: ${u} }
      - { m: 0.5, u: 1 }
`;

let federation, coordinator, admin, ida;
beforeAll(async () => {
  federation = await startFederation();
  coordinator = await startCoordinator(federation.partner.directory);
  admin = await coordinator.user('administrator', 'ada');
  ida = await coordinator.user();
});
afterAll(async () => {
  await coordinator?.stop();
  await federation?.stop();
});

const madeBy = ({ sites: [{ model, matches }] }) => [model.name, model.version, matches[0].weight];
const active = async () =>
  (await ida.get('/v1/models?entity=person')).items.filter((one) => one.active).map((one) => one.version);

test('a result names the version that made it, whatever is made active later', async () => {
  const enquire = (more = {}) => ida.post('/v1/enquiries', { values: ANN, purpose: 'case 1', ...more });
  const usual = madeBy(await enquire());
  expect(usual.slice(0, 2)).toEqual(['default-person', 1]);

  const text = bySurname(0.5 / 2 ** 4);
  const stored = await admin.post('/v1/models', { name: 'strict', text, note: 'Surnames', active: true });
  expect(stored).toMatchObject({
    ...{ name: 'strict', version: 1, entity: 'person', note: 'Surnames', active: true, text },
    ...{ entityText: null, thresholds: { match: 0.8, possible: 0.6 }, by: { username: 'ada' } },
  });
  const first = await enquire();
  expect(madeBy(first)).toEqual(['strict', 1, 4]);

  await admin.post('/v1/models', { name: 'strict', text: bySurname(0.5 / 2 ** 7) });
  expect(await active()).toEqual([1]);
  await admin.patch('/v1/models/strict/2', { active: true });
  await admin.patch('/v1/models/strict/1', { active: false });
  expect(await active()).toEqual([2]);
  expect(madeBy(await enquire())).toEqual(['strict', 2, 7]);
  expect(madeBy(await ida.get(`/v1/enquiries/${first.id}`))).toEqual(['strict', 1, 4]);
  expect(madeBy(await enquire({ model: { name: 'strict', version: 1 } }))).toEqual(['strict', 1, 4]);
  expect(await ida.get('/v1/models/strict/1')).toEqual({ ...stored, active: false });

  await admin.patch('/v1/models/strict/2', { active: false });
  expect(madeBy(await enquire())).toEqual(usual);
  expect(await ida.get('/v1/models/default-person/1')).toMatchObject({ by: null, entity: 'person' });
});

test('hand-written models are answered by a site that only lets us compare', async () => {
  const matchesBy = async (name: string, text: string) => {
    const { version } = await admin.post('/v1/models', { name, text: PERSON + text });
    const { sites } = await ida.post('/v1/enquiries', {
      values: ANN,
      purpose: 'case 1',
      model: { name, version },
    });
    expect(sites).toMatchObject([{ status: 'complete' }]);
    return sites[0];
  };
  const weighted = await matchesBy(
    'weighted',
    `matcher: weighted-similarities
thresholds: { match: 0.9, possible: 0.7 }
terms:
  - { attribute: surname, weight: 0.8, comparator: jaccard }
  - { attribute: city, weight: 0.2, comparator: exact }`,
  );
  const ruled = await matchesBy(
    'ruled',
    `matcher: rules
rules:
  - { name: elsewhere, decision: match, and: [{ exact: surname }, { source: site, notEquals: "${weighted.site}" }] }
  - name: here
    decision: possible
    and: [{ fuzzy: surname }, { fuzzy: birth_date }, { exactOrNull: city }, { source: dataset, equals: "${weighted.dataset}" }]`,
  );

  expect(weighted.matches).toMatchObject([{ id: 'p1', decision: 'possible', probability: 0.8 }]);
  expect(ruled.matches).toMatchObject([{ id: 'p1', decision: 'possible' }]);
  expect(ruled.matches[0].reasons.at(-1)).toMatchObject({ comparison: 'rule group', level: 'here' });
});

test('a model that cannot be used is refused with its lines, and nothing is stored', async () => {
  const path = federation.path('vessel.yaml');
  writeFileSync(path, VESSEL);
  const namesFile = `version: 1\nentity: ${path}\n`;
  const inline = 'version: 1\nattributes:\n  name: { type: text }\n';
  const before = await admin.get('/v1/models');

  for (const [change, detail] of [
    [{ text: bySurname(2).replace('surname', 'surnam') }, /^bad:6: .*"surnam".*\nbad:8: .*"u"/],
    [{ text: 'version: [1' }, /^bad:1: this is not valid YAML/],
    [{ text: bySurname(0.1).replace('prior: 0.5', 'prior: learn') }, /still to be learned/],
    [{ name: 'Default-person' }, /kept for default models/],
    [{ text: namesFile }, /reads no file that a model names/],
    [{ text: namesFile, entityText: VESSEL.replace('text', 'txt') }, /^the entity type of bad:3: /],
    [{ entityText: VESSEL }, /names no file/],
    [{ text: inline }, /names no entity type/],
    [{ entity: 'organisation' }, /is for "person", but "entity" is "organisation"/],
  ]) {
    const { status, body } = await admin.request('POST', '/v1/models', {
      name: 'bad',
      text: PERSON,
      ...change,
    });
    expect([status, body.detail]).toEqual([400, expect.stringMatching(detail)]);
  }
  expect((await admin.request('PATCH', '/v1/models/bad/1', { active: true })).status).toBe(404);
  expect(await admin.get('/v1/models')).toEqual(before);

  const ships = await admin.post('/v1/models', { name: 'ships', text: namesFile, entityText: VESSEL });
  expect(ships).toMatchObject({ entity: 'vessel', entityText: VESSEL });
  expect(await admin.post('/v1/models', { name: 'ships', text: inline, entity: 'vessel' })).toMatchObject({
    version: 2,
  });
});

test('posts at one moment get distinct versions, and a name keeps its entity type', async () => {
  const texts = [PERSON, 'version: 1\nentity: organisation\n'];
  const replies = await Promise.all(
    Array.from({ length: 8 }, (_, index) =>
      admin.request('POST', '/v1/models', { name: 'raced', text: texts[index % 2], active: false }),
    ),
  );
  expect(replies.map(({ status }) => status).sort()).toEqual([201, 201, 201, 201, 409, 409, 409, 409]);

  const first = await ida.get('/v1/models?name=raced&limit=3');
  const second = await ida.get(`/v1/models?name=raced&limit=3&after=${first.next}`);
  const versions = [...first.items, ...second.items];
  expect([versions.map(({ version }) => version), second.next]).toEqual([[4, 3, 2, 1], null]);
  expect(new Set(versions.map(({ entity }) => entity)).size).toBe(1);
});
