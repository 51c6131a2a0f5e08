import { afterAll, afterEach, beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest';
import { Dice } from '../../support/dice.js';
import { until } from '../../support/processes.js';
import { isSignedBy, startWebhookServer } from '../../support/webhook-server.js';
import { runJob, upload } from '../service/jobs/job-client.js';
import { recordOf, startDesk, SURNAMES } from './desk.js';
import { expectConsistent } from './expect-consistent.js';

let desk, ida, ivo, rae, admin;
beforeAll(async () => {
  desk = await startDesk();
  ({ ida, ivo, rae, admin } = desk);
});
afterAll(() => desk?.stop());
beforeEach(() => desk.clear());
afterEach(() => expectConsistent(desk.pool));

const tryMerge = (user, body) => user.request('POST', '/v1/entities/merges', body);
const undo = (user, { merge }) => user.request('POST', `/v1/entities/merges/${merge.id}/undo`);
const standings = async (user, { id }) => (await user.get(`/v1/enquiries/${id}/standings`)).items;
const reviewOf = ({ sites }) => sites[0].matches[0].review;
const decide = (enquiry, verdict) => rae.request('PATCH', `/v1/reviews/${reviewOf(enquiry)}`, { verdict });
const idOf = ({ entities }) => entities[0].id;
const settled = () =>
  until(async () => expect((await desk.pool.query('SELECT FROM coordinator.proposals')).rowCount).toBe(0));

test('only a match, or a possible one that was confirmed, is merged, and only from your own enquiry', async () => {
  const enquiry = await desk.enquire(ida, { city: 'Abbotton' });
  const body = { enquiry: enquiry.id, records: [recordOf('Abbot')] };
  expect(await standings(ida, enquiry)).toMatchObject([{ state: 'needs-review' }]);
  expect((await tryMerge(ida, body)).body.detail).toMatch(/only once a reviewer has confirmed/);
  expect((await tryMerge(ida, { ...body, records: [recordOf('Brook')] })).body.detail).toMatch(/item 1/);
  expect((await tryMerge(ida, { enquiry: enquiry.id })).status).toBe(400);

  await decide(enquiry, 'confirmed');
  expect((await tryMerge(ivo, body)).status).toBe(404);
  expect(await standings(ida, enquiry)).toMatchObject([{ state: 'mergeable', entity: null }]);
  const ofReview = (user) => user.request('GET', `/v1/reviews/${reviewOf(enquiry)}/standings`);
  expect((await ofReview(rae)).body.items).toMatchObject([{ state: 'mergeable', entity: null }]);
  expect((await ofReview(ivo)).status).toBe(404);
  const made = (await tryMerge(rae, { review: reviewOf(enquiry), note: 'Same house' })).body;
  expect(made.merge).toMatchObject({ kind: 'manual', by: { username: 'rae' }, note: 'Same house' });
  expect(await standings(ida, enquiry)).toMatchObject([{ state: 'merged', entity: idOf(made) }]);
  expect((await ofReview(rae)).body.items).toMatchObject([{ state: 'merged', entity: idOf(made) }]);
  expect((await tryMerge(ida, body)).body.detail).toMatch(/one entity already/);
  expect((await decide(enquiry, 'rejected')).body.detail).toMatch(/Undo the merge/);
  expect((await undo(ida, made)).status).toBe(403);
});

test('a rejected pair is not merged, directly or through a third record, nor offered to anyone again', async () => {
  const doubtful = await desk.enquire(ida, { city: ['Abbotton', 'Brookton'] });
  const [abbot, brook] = ['Abbot', 'Brook'].map(
    (id) => doubtful.sites[0].matches.find((one) => one.id === id).review,
  );
  await rae.patch(`/v1/reviews/${abbot}`, { verdict: 'rejected', note: 'His twin' });
  await rae.patch(`/v1/reviews/${brook}`, { verdict: 'confirmed' });
  await desk.join(ivo, 'Abbot', 'Clark');
  await ida.post('/v1/entities/merges', { review: brook });

  const through = await desk.wanted(ivo, 'Brook', 'Clark');
  const refusal = await tryMerge(ivo, through);
  expect(refusal.status).toBe(409);
  expect(refusal.body.detail).toMatch(/record Abbot of people at site.*Rae rejected.*His twin/);
  expect(await desk.groups()).toEqual(['Abbot Clark', 'Brook']);

  const again = await desk.enquire(ivo, { city: ['BROOKTON', 'abbotton'] });
  expect(await standings(ivo, again)).toContainEqual(
    expect.objectContaining({ record: recordOf('Abbot'), state: 'rejected' }),
  );
  expect(await ivo.get('/v1/reviews/counts')).toEqual({ open: 1, confirmed: 0, rejected: 1 });

  await rae.patch(`/v1/reviews/${abbot}`, { verdict: 'open' });
  expect(await ivo.get('/v1/reviews/counts')).toEqual({ open: 2, confirmed: 0, rejected: 0 });
  expect((await tryMerge(ivo, through)).status).toBe(201);
});

test('a source that is split off stands alone, and if it is rejected stays so', async () => {
  const made = await desk.join(ida, 'Abbot', 'Brook', 'Clark');
  const { sources } = await rae.get(`/v1/entities/${idOf(made)}`);
  const clark = sources.find(({ record }) => record === 'Clark').id;
  const split = await rae.post(`/v1/entities/${idOf(made)}/split`, { source: clark, reject: true });
  expect(split.entities.map(({ id }) => id)).toEqual([idOf(made), clark]);
  expect(await desk.groups()).toEqual(['Abbot Brook', 'Clark']);
  expect((await ida.get(`/v1/entities/${idOf(made)}/merges`)).items).toMatchObject([split.merge, made.merge]);
  expect((await undo(rae, split)).body.detail).toMatch(/That is a split/);

  const entities = [idOf(made), clark];
  expect((await tryMerge(ida, { entities })).status).toBe(403);
  expect((await tryMerge(rae, { entities })).status).toBe(409);
  const { items } = await ida.get(`/v1/entities/${clark}/rejections`);
  expect(items).toHaveLength(3);
  await Promise.all(items.map(({ id }) => rae.delete(`/v1/entities/rejections/${id}`)));
  expect((await tryMerge(rae, { entities })).body.entities).toMatchObject([{ id: idOf(made), records: 3 }]);
  const history = await ida.get(`/v1/entities/${clark}/merges`);
  expect(history.items.map(({ kind }) => kind)).toEqual(['manual', 'split', 'manual']);
});

test('an automatic rule merges what it chooses, and does not overrule an undo', async () => {
  await admin.patch('/v1/settings', {
    mergeRules: [
      {
        name: 'sure',
        when: `equals(match.levels.surname, 'exact') and equals(match.rivals, 0)`,
        automatic: true,
      },
      { name: 'reviewed', when: 'equals(match.confirmed, true)', automatic: true },
      { name: 'likely', when: 'gte(match.probability, 0.9)', automatic: false },
    ],
  });
  const sure = await desk.enquire(ida, { surname: 'Abbot' });
  const rivalled = await desk.enquire(ida, { surname: ['Brook', 'Clark'] });
  const doubtful = await desk.enquire(ida, { city: 'Draketon' });
  await settled();
  expect(await desk.groups()).toEqual(['Abbot']);
  expect(await standings(ida, rivalled)).toMatchObject([
    { state: 'mergeable', rule: 'likely' },
    { rule: 'likely' },
  ]);

  const [{ entity }] = await standings(ida, sure);
  const [merge] = (await ida.get(`/v1/entities/${entity}/merges`)).items;
  expect(merge).toMatchObject({ kind: 'automatic', rule: 'sure', by: { username: 'ida' } });
  await undo(ida, { merge });
  await desk.enquire(ida, { surname: 'Abbot' });
  await decide(doubtful, 'confirmed');
  await settled();
  expect(await desk.groups()).toEqual(['Drake']);
});

test("an automatic rule merges a job's matches, and counts the rivals that the job did not keep", async () => {
  await admin.patch('/v1/settings', {
    mergeRules: [{ name: 'alone', when: 'equals(match.rivals, 0)', automatic: true }],
  });
  const file = await upload(ida, 'surname,other\nAbbot,\nBrook,Clark');
  await runJob(ida, file, { mapping: { surname: ['surname', 'other'] }, numMatches: 1 });
  await settled();
  expect(await desk.groups()).toEqual(['Abbot']);
});

test('hooks are told of a merge, a split and an undo, and are not asked about an unconfirmed pair', async () => {
  const receiver = await startWebhookServer();
  onTestFinished(() => receiver.stop());
  const secrets = {};
  for (const event of ['before-merge', 'merge', 'split']) {
    secrets[event] = (await admin.post('/v1/hooks', { name: event, event, url: receiver.url })).secret;
  }
  const doubtful = await desk.enquire(ida, { city: 'Draketon' });
  expect((await tryMerge(ida, { review: reviewOf(doubtful) })).status).toBe(409);
  expect(receiver.calls).toEqual([]);

  const made = await desk.join(ida, 'Abbot', 'Brook');
  const id = idOf(made);
  const brook = (await rae.get(`/v1/entities/${id}`)).sources.find(({ record }) => record === 'Brook').id;
  await rae.post(`/v1/entities/${id}/split`, { source: brook });
  await undo(ida, made);

  const calls = await receiver.received(4);
  expect(calls.filter((call) => !isSignedBy(secrets[call.body.type], call))).toEqual([]);
  const told = (type) => calls.filter(({ body }) => body.type === type).map(({ body }) => body.data);
  const records = [recordOf('Abbot'), recordOf('Brook')];
  expect(told('merge')).toEqual([
    { merge: made.merge.id, kind: 'manual', by: 'ida', before: [], after: [id], records },
  ]);
  expect(told('split')).toMatchObject([
    { by: 'rae', before: [id], after: [id, brook], records },
    { by: 'ida', before: [id, brook], after: [brook], records },
  ]);
});

test('to undo the latest merge gives back every profile, and to undo any leaves what the others make', async () => {
  const dice = new Dice('undo');
  const profiles = async () =>
    Promise.all((await admin.get('/v1/entities')).items.map(({ id }) => admin.get(`/v1/entities/${id}`)));
  // All are asked first, the newest answer first merged, so that no merge brings newer values.
  const bodies = [];
  for (let count = 0; count < 12; count++) {
    bodies.unshift(
      await desk.wanted(dice.pick([ida, ivo]), ...dice.shuffled(SURNAMES).slice(0, dice.between(1, 2))),
    );
  }
  const made = [];
  for (const body of bodies) {
    const before = await profiles();
    const first = await tryMerge(admin, body);
    if (first.status === 201) {
      expect(await profiles()).not.toEqual(before);
      await undo(admin, first.body);
      expect(await profiles()).toEqual(before);
      made.push({ ...(await tryMerge(admin, body)).body, ids: body.records.map(({ id }) => id) });
      const [{ id }] = made.at(-1).entities;
      const [value] = (await admin.get(`/v1/entities/${id}`)).attributes[0].values.slice(-1);
      await admin.put(`/v1/entities/${id}/pins/given_name`, { source: value.source, text: value.text });
    }
  }
  expect(made.length).toBeGreaterThan(8);

  for (const standing = dice.shuffled(made); standing.length > 0;) {
    const undone = standing.pop();
    expect((await undo(admin, undone)).status).toBe(201);
    const groups = standing.reduce((all, { ids }) => {
      const touches = (group) => group.some((id) => ids.includes(id));
      return [
        ...all.filter((group) => !touches(group)),
        [...new Set([...ids, ...all.filter(touches).flat()])],
      ];
    }, []);
    expect(await desk.groups()).toEqual(groups.map((group) => group.sort().join(' ')).sort());
    expect((await undo(admin, undone)).status).toBe(409);
  }
});

test('of merges made at once that would join a rejected pair between them, exactly one is refused', async () => {
  const ends = [idOf(await desk.join(ida, SURNAMES[0])), idOf(await desk.join(ida, SURNAMES.at(-1)))];
  await rae.post('/v1/entities/rejections', { entities: ends });
  const chain = await Promise.all(
    SURNAMES.slice(1).map((name, index) => desk.wanted(ida, SURNAMES[index], name)),
  );
  for (let round = 0; round < 3; round++) {
    const replies = await Promise.all(chain.map((body) => tryMerge(ida, body)));
    expect(replies.map(({ status }) => status).sort()).toEqual([201, 201, 201, 201, 201, 201, 409]);
    expect(await desk.groups()).toHaveLength(2);
    await expectConsistent(desk.pool);
    await Promise.all(replies.filter(({ status }) => status === 201).map(({ body }) => undo(ida, body)));
    expect(await desk.groups()).toEqual([SURNAMES[0], SURNAMES.at(-1)]);
  }
});

test('a hook is asked again if the entity grows while it answers', async () => {
  const [first, second] = [
    await desk.wanted(ida, 'Abbot', 'Brook'),
    await desk.wanted(ida, 'Brook', 'Clark'),
  ];
  const receiver = await startWebhookServer(async ({ raw }) => {
    if (receiver.calls.length === 1) {
      await ida.post('/v1/entities/merges', second);
    }
    return { body: { allow: !(raw.includes('Abbot') && raw.includes('Clark')), reason: 'Not those two' } };
  });
  onTestFinished(() => receiver.stop());
  await admin.post('/v1/hooks', { name: 'vet', event: 'before-merge', url: receiver.url, timeoutMs: 30_000 });
  expect((await tryMerge(ida, first)).body.detail).toMatch(/Not those two/);
  expect(await desk.groups()).toEqual(['Brook Clark']);
});

test('a coordinator that is killed in the middle of a merge leaves none of it', async () => {
  const { site, pool, coordinator } = desk;
  await desk.join(ida, 'Abbot');
  await desk.join(ida, 'Brook');
  const body = await desk.wanted(ida, 'Abbot', 'Brook');
  const doomed = site.start([
    'coordinator',
    'serve',
    site.partner.directory,
    '--database',
    coordinator.databaseUrl,
    '--port',
    '0',
  ]);
  const url = await until(() => /http:\/\/[\d.:]+/.exec(doomed.output.stdout)[0]);

  // It has written the merge and its sources by the time that it needs this table.
  const gate = await pool.connect();
  await gate.query('BEGIN; LOCK coordinator.entity_terms IN SHARE MODE');
  const headers = { authorization: `Bearer ${ida.token}`, 'content-type': 'application/json' };
  const lost = fetch(`${url}/v1/entities/merges`, {
    method: 'POST',
    headers,
    body: JSON.stringify(body),
  }).catch(() => 'lost');
  await until(async () => {
    const waiting = await pool.query(
      `SELECT FROM pg_locks WHERE NOT granted AND relation = 'coordinator.entity_terms'::regclass`,
    );
    expect(waiting.rowCount).toBe(1);
  });
  process.kill(Number(/"pid":(\d+)/.exec(doomed.output.stderr)[1]), 'SIGKILL');
  expect(await lost).toBe('lost');
  await gate.query('COMMIT');
  gate.release();

  expect(await desk.groups()).toEqual(['Abbot', 'Brook']);
  await expectConsistent(pool);
  expect((await tryMerge(ida, body)).status).toBe(201);
  expect((await pool.query('SELECT FROM coordinator.merges')).rowCount).toBe(3);
});
