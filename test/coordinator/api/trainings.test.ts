import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { queueTraining } from '../../../coordinator/store/queue.js';
import { prepareReviews } from '../../../coordinator/service/refit/prepare-reviews.js';
import { readDefinition } from '../../../coordinator/service/registry/stored-model.js';
import { withTransaction } from '../../../core/runtime/postgres.js';
import { startCoordinator } from '../../support/coordinator.js';
import { startFederation } from '../../support/federation.js';
import { NAMES_MODEL, peopleOfYork, reviewByTown } from '../../support/reviewed-people.js';

const PATH = '/v1/models/trainings';
const PATIENTLY = { timeout: 90_000, interval: 200 };
const REFIT = { name: 'refitted', entity: 'person', labels: { kind: 'reviews' } };

// Each test goes on from where the one before it stopped.
let federation, coordinator, admin, people;
beforeAll(async () => {
  federation = await startFederation();
  coordinator = await startCoordinator(federation.partner.directory);
  admin = await coordinator.user('administrator');
  people = await peopleOfYork(federation.pool);
  await admin.post('/v1/models', { name: 'names', text: NAMES_MODEL, active: true });
});
afterAll(async () => {
  await coordinator?.stop();
  await federation?.stop();
});

async function ended({ id }) {
  await expect.poll(async () => (await admin.get(`${PATH}/${id}`)).finishedAt, PATIENTLY).not.toBeNull();
  return admin.get(`${PATH}/${id}`);
}
const upload = async (name, lines) =>
  (
    await admin.post(`/v1/uploads?name=${name}`, lines.join('\n'), {
      'content-type': 'application/octet-stream',
    })
  ).id;
const enquire = async (values, model?) =>
  (await admin.post('/v1/enquiries', { values, model, purpose: 'Case 15' })).sites[0];

test('what is sure to fail is refused at once, and only an administrator may train', async () => {
  const refusal = async (changes, user = admin) => {
    const { status, body } = await user.request('POST', PATH, { ...REFIT, ...changes });
    return `${status} ${body.detail}`;
  };
  expect(await refusal({})).toMatch(/^400 .*has 0 and 0. Review more/);
  expect(await refusal({ name: 'default-person' })).toMatch(/^400 .*kept for default/);
  expect(await refusal({ name: 'names', entity: 'organisation' })).toMatch(/^409 .*another name/);
  expect(await refusal({ labels: { kind: 'table' } })).toMatch(/^400 .*"labels" must be of the kind/);
  expect(await refusal({ labels: { kind: 'table', pairs: randomUUID() } })).toMatch(/^404 /);
  expect(await refusal({}, await coordinator.user('reviewer'))).toMatch(/^403 /);
  expect((await admin.get(PATH)).items).toEqual([]);
});

test('a refitted model knows what the reviews taught and the clear cases too, under the default policy', async () => {
  await reviewByTown(admin, people);
  const { result, ...training } = await ended(await admin.post(PATH, REFIT));
  expect(training).toMatchObject({ state: 'finished', problem: null, version: 1, compareOnly: true });
  expect(result.trials).toHaveLength(9);
  expect(result.examples).toMatchObject({ matches: 12, nonMatches: 12, addedMatches: 12 });
  expect(result.comparison).toMatchObject({
    ...{ pairs: 24, oldFromReviews: 24, oldModel: { name: 'names', version: 1 }, differing: 24 },
    // It gave all 24 one score, so at best it calls them all matches: 2 * 12 / (24 + 12).
    old: { precision: null, recall: 0, possible: 24, bestF1: 2 / 3 },
    new: { precision: 1, recall: 1, f1: 1, possible: 0 },
  });
  expect(await admin.get('/v1/models/refitted/1')).toMatchObject({ active: false, reads: [] });

  await admin.patch('/v1/models/refitted/1', { active: true });
  const { id, birth_date, ...name } = people[100];
  const cases = [
    [{ ...name, birth_date }, [`match ${id}`]],
    [name, [`match ${id}`]],
    [{ ...name, city: 'Rome' }, []],
    [{ ...name, given_name: 'Zed', surname: 'Quill', birth_date }, []],
    [{ ...name, given_name: 'Zed', birth_date: '1999-09-09' }, []],
  ];
  for (const [values, expected] of cases) {
    const { status, model, matches, steps } = await enquire(values);
    expect([status, model.name]).toEqual(['complete', 'refitted']);
    expect(matches.map((match) => `${match.decision} ${match.id}`)).toEqual(expected);
    expect(steps.filter((step) => step.scanned || step.kind === 'scan' || step.kind === 'fetch')).toEqual([]);
  }
  expect(coordinator.logged.join()).not.toContain(people[0].surname);
});

test('a training that a crash left half done starts again, and adds one version however often it is queued', async () => {
  const columns = ['given_name', 'surname', 'birth_date'];
  const cells = (person) => columns.map((column) => person[column]).join();
  const pairs = await upload('pairs.csv', [
    `${['left', 'right'].flatMap((side) => columns.map((column) => `${side}_${column}`)).join()},label`,
    ...people
      .slice(0, 40)
      .map((one, index) => `${cells(one)},${cells(people[index + (index % 2) * 50])},${1 - (index % 2)}`),
  ]);
  const plan = (await coordinator.pool.query('SELECT plan FROM coordinator.trainings')).rows[0].plan;
  const id = randomUUID();
  await withTransaction(coordinator.pool, async (connection) => {
    await connection.query(
      `INSERT INTO coordinator.trainings (id, owner, entity, plan, state, attempts) VALUES ($1, $2, 'person', $3, 'running', 1)`,
      [
        id,
        admin.id,
        { ...plan, labels: { kind: 'table', pairs }, matcher: 'naive-bayes', mostPredicates: 20 },
      ],
    );
    await queueTraining(connection, { training: id });
    await queueTraining(connection, { training: id });
  });
  const { problem, version, result } = await ended({ id });
  expect([problem, version]).toEqual([null, 2]);
  expect(result.comparison).toMatchObject({ pairs: 40, oldFromReviews: 0, old: { f1: 1 }, new: { f1: 1 } });
  expect(result.predicates).toBeLessThanOrEqual(20);
  const queued = async () => (await coordinator.pool.query('SELECT FROM coordinator_queue.jobs')).rowCount;
  await expect.poll(queued, PATIENTLY).toBe(0);
  expect((await admin.get('/v1/models?name=refitted')).items).toHaveLength(2);
});

test('labels may be ids of two uploads, and a wrong id fails the training with its line', async () => {
  const table = [
    'ref,given_name,surname',
    ...people.map((one) => `${one.id},${one.given_name},${one.surname}`),
  ];
  const [left, right] = [await upload('left.csv', table.slice(0, 41)), await upload('right.csv', table)];
  const listed = ['left_id,right_id', ...people.slice(0, 40).map(({ id }) => `${id},${id}`)];
  const trainOn = async (lines) => {
    const labels = { kind: 'ids', left, right, pairs: await upload('ids.csv', lines), idColumn: 'ref' };
    return ended(
      await admin.post(PATH, { ...REFIT, name: 'by-ids', labels, matcher: 'logistic-regression' }),
    );
  };
  expect(await trainOn([...listed, 'q1,nobody'])).toMatchObject({
    ...{ state: 'failed', version: null, result: null },
    problem: expect.stringContaining('ids.csv:42: right.csv has no row with the id "nobody"'),
  });
  expect(await trainOn(listed)).toMatchObject({
    problem: null,
    version: 1,
    result: { comparison: { new: { recall: 1 } } },
  });
});

test('a value that a site compared but did not reveal is reported, and a match that rests on it is not learned from', () => {
  const old = readDefinition({ name: 'names', text: NAMES_MODEL, entityText: null });
  const pair = ({ id, given_name, surname, birth_date }, hiddenBits) => ({
    ...{
      values: { given_name: [given_name], surname: [surname], birth_date: [birth_date] },
      dateOrder: null,
    },
    ...{ id, site: 'site', dataset: 'people', model: { name: 'names', version: 1 }, isMatch: true },
    match: {
      ...{ id, record: { given_name: [given_name], surname: [surname] }, weight: 20 },
      scale: { start: -10, possible: 0, match: 4 },
      reasons: [{ comparison: 'birth_date', attributes: ['birth_date'], level: 'exact', weight: hiddenBits }],
    },
  });
  const { examples, warnings } = prepareReviews({ entity: old.entity, oldModel: null }, old, [
    { kind: 'reviews', pairs: [pair(people[0], 5)] },
    { kind: 'matches', pairs: people.slice(1, 10).map((one, index) => pair(one, index < 5 ? 5 : 7)) },
  ]);
  expect(examples.pairs.filter(({ isMatch }) => isMatch)).toHaveLength(1 + 5);
  expect(warnings[0]).toContain('In 1 reviewed pair, a site compared "birth_date" but did not reveal it.');
});

test('the most uncertain pairs come first, and deciding one does not disturb the pages', async () => {
  const text = NAMES_MODEL.replace('match: 0.95, possible: 0.5', 'match: 0.9999, possible: 0.3');
  await admin.post('/v1/models', { name: 'wary', text });
  const reviewOf = async ({ given_name, surname, birth_date }, how) => {
    const values = {
      whole: { given_name, surname, birth_date },
      name: { given_name, surname },
      dated: { surname, birth_date },
    };
    return (await enquire(values[how], { name: 'wary' })).matches[0].review;
  };
  // The odds are 8, 81 and 7,300 to 1, and a match needs 9,999 to 1.
  const far = [await reviewOf(people[150], 'name'), await reviewOf(people[151], 'name')];
  const [near, middle] = [await reviewOf(people[152], 'whole'), await reviewOf(people[153], 'dated')];
  const seen = [];
  for (let after = ''; after !== null;) {
    const { items, next } = await admin.get(`/v1/reviews?verdict=open&order=uncertain&limit=1${after}`);
    seen.push(items[0].id);
    await admin.patch(`/v1/reviews/${items[0].id}`, { verdict: 'confirmed' });
    after = next && `&after=${next}`;
  }
  expect(seen).toEqual([near, middle, ...far]);
});

test('a model may be large, and lists what it needs to read', async () => {
  const blocker = 'blocker: { keep: [{ topK: surname, k: 3 }] }';
  const text = `${NAMES_MODEL}${blocker}\n# ${'x'.repeat(1_100_000)}\n`;
  expect((await admin.post('/v1/models', { name: 'reader', text })).reads).toEqual(['surname']);
  const { status, reason } = await enquire({ given_name: 'Ann', surname: 'Lee' }, { name: 'reader' });
  expect([status, reason]).toEqual(['incomplete', expect.stringContaining('needs to read "surname"')]);
});
