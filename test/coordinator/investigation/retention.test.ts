import { createServer } from 'node:http';
import { once } from 'node:events';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { recordKey } from '../../../coordinator/investigation/entities/keys.js';
import { sweep } from '../../../coordinator/investigation/retention/sweep.js';
import { startCoordinator } from '../../support/coordinator.js';
import { ANN } from '../../support/federation.js';
import { startInvestigationSite } from '../../support/investigation-site.js';
import { NAMES_MODEL } from '../../support/reviewed-people.js';
import { rowsOf, runJob, upload } from '../service/jobs/job-client.js';
import { BOB, foundEntity } from './found-entity.js';

const ANN_RECORD = { site: 'site', dataset: 'people', id: 'p1' };
const FILE = 'id,given_name,surname,birth_date\nr1,Ann,Lee,1980-02-01\nr2,Bob,Marsh,1975-06-30';
const TRACE = new RegExp(`\\b(Ann|Lee|p1|r1|1980-02-01|Engineer)\\b|${recordKey(ANN_RECORD)}`, 'i');
const DAY = 86_400_000;

let site, receiver, coordinator, admin, ann, bob, file, job, doubts;
beforeAll(async () => {
  site = await startInvestigationSite();
  receiver = createServer((_, response) => response.end()).listen(0, '127.0.0.1');
  await once(receiver, 'listening');
});
afterAll(async () => {
  receiver?.close();
  await site?.stop();
});

const enquire = (values, purpose = 'case 8') => admin.post('/v1/enquiries', { values, purpose });
const matchOf = async ({ id }) => (await admin.get(`/v1/enquiries/${id}`)).sites[0].matches[0];

/** Leaves something of Ann and of Bob in every place that can hold it. Only the site knows their towns. */
async function investigate() {
  coordinator = await startCoordinator(site.partner.directory);
  admin = await coordinator.user('administrator');
  await admin.post('/v1/models', { name: 'names', text: NAMES_MODEL, active: true });
  await admin.post('/v1/hooks', {
    name: 'log',
    event: 'merge',
    url: `http://127.0.0.1:${receiver.address().port}/`,
  });
  [ann, bob] = [await foundEntity(admin, ANN), await foundEntity(admin, BOB)];
  await admin.post('/v1/relations/follow', { source: ann.record, relation: 'employed-by' });
  await admin.post('/v1/relations/follow', { source: bob.record, relation: 'employed-by' });
  await admin.put(`/v1/entities/${ann.id}/pins/city`, { source: ann.record, text: 'Leeds' });
  file = await upload(admin, FILE);
  job = await runJob(admin, file, { idColumn: 'id' });

  doubts = [
    await enquire({ given_name: 'Ann', surname: 'Lee' }),
    await enquire({ given_name: 'Bob', surname: 'Marsh' }),
  ];
  const { review, record } = await matchOf(doubts[0]);
  await admin.patch(`/v1/reviews/${review}`, { verdict: 'confirmed' });
  const result = { comparison: { differences: [{ review, left: doubts[0].values, right: record }] } };
  await coordinator.pool.query(
    `INSERT INTO coordinator.trainings (owner, entity, plan, state, result) VALUES ($1, 'person', '{}', 'finished', $2)`,
    [admin.id, result],
  );

  const watch = await admin.post('/v1/watches', { enquiry: ann.enquiry.id, mode: 'on-request' });
  await site.pool.query(`UPDATE people SET city = city || ' North' WHERE id = 'p1'`);
  expect((await admin.post(`/v1/watches/${watch.id}/run`, {})).hits).toHaveLength(1);
  await site.pool.query(`UPDATE people SET city = 'Leeds' WHERE id = 'p1'`);
}

/** Every row of every table in the database, as text, by table. */
async function dump() {
  const { rows: tables } = await coordinator.pool.query(
    `SELECT schemaname || '.' || tablename AS name, tablename FROM pg_tables
     WHERE schemaname NOT IN ('pg_catalog', 'information_schema')`,
  );
  const all = {};
  for (const { name, tablename } of tables) {
    const { rows } = await coordinator.pool.query(
      `SELECT to_json(own)::text AS text FROM ${name} AS own ORDER BY 1`,
    );
    all[tablename] = (all[tablename] ?? '') + rows.map(({ text }) => text).join('\n');
  }
  return all;
}

const tablesWith = async (pattern) =>
  Object.entries(await dump())
    .flatMap(([name, text]) => (pattern.test(text) ? name : []))
    .sort();

const totals = async () => (await admin.get(`/v1/ledger?by=user&user=${admin.username}`)).items;

/** Everything so far is then older than the retention period. */
async function expireAll() {
  await admin.patch('/v1/settings', { retentionDays: 1 / DAY });
  await sweep(coordinator);
  await admin.patch('/v1/settings', { retentionDays: 90 });
}

describe('expiry', () => {
  beforeAll(investigate);
  afterAll(() => coordinator?.stop());

  test("counts a reused answer's age from when the site gave it, and spares what is younger", async () => {
    const first = await runJob(admin, file, { reuse: true });
    await coordinator.pool.query(`UPDATE coordinator.job_results SET read_at = now() - interval '91 days'`);
    const second = await runJob(admin, file, { reuse: true });
    expect(second.sites[0].reused).toBe(2);
    await sweep(coordinator);
    for (const one of [first, second]) {
      expect((await rowsOf(admin, one))[0].results[0].matches).toMatchObject([{ id: 'p1', expired: true }]);
    }
    expect((await matchOf(ann.enquiry)).record.city).toEqual(['Leeds']);
    expect(await admin.get(`/v1/jobs/${first.id}/download`)).toContain('no longer kept');

    const third = await runJob(admin, file, { reuse: true });
    expect(third.sites[0].reused).toBe(0);
    expect((await rowsOf(admin, third))[0].results[0].matches[0].record.city).toEqual(['Leeds']);
  });

  test('leaves no revealed value in any table, however many rows, and keeps decisions and the ledger', async () => {
    await coordinator.pool
      .query(`INSERT INTO coordinator.job_results (job, number, site, results, is_complete, is_matched, is_searched, read_at)
      SELECT job, 10 + n, site, replace(results::text, 'Leeds', 'Leeds\\u0000')::json, true, true, true, read_at
      FROM coordinator.job_results, generate_series(1, 450) AS n WHERE number = 1 AND read_at IS NOT NULL`);
    await admin.post('/v1/extractions', { text: 'She left Leeds.' });
    const revealed = /Leeds|Hull|Acme|Engineer|2015-03-01/i;
    expect(await tablesWith(revealed)).toEqual([
      ...[
        'answers',
        'entities',
        'hits',
        'job_results',
        'relations',
        'reviews',
        'sources',
        'texts',
        'trainings',
      ],
    ]);
    const [spent, before] = [await totals(), await matchOf(doubts[0])];
    expect(await admin.get('/v1/reviews/labels.csv')).toContain('Leeds');
    await expireAll();

    expect(await tablesWith(revealed)).toEqual([]);
    expect(await totals()).toEqual(spent);
    const match = { ...before, label: null, record: null, reasons: [], expired: true };
    expect(await matchOf(doubts[0])).toEqual(match);
    expect(await admin.get(`/v1/reviews/${before.review}`)).toMatchObject({ verdict: 'confirmed', match });
    expect((await admin.get('/v1/reviews/labels.csv')).trim().split('\n')).toHaveLength(1);
    const { items } = await admin.get(`/v1/relations?entity=${bob.id}`);
    expect(items).toMatchObject([{ expired: true, attributes: {}, start: null, from: { records: 1 } }]);
  });

  test('gives values back to an open review that is found again, and to a relation that is followed again', async () => {
    await expireAll();
    const reviewed = async ({ values }) =>
      (await admin.get(`/v1/reviews/${(await matchOf(await enquire(values))).review}`)).match;
    expect((await reviewed(doubts[1])).record.city).toEqual(['Hull']);
    expect((await reviewed(doubts[0])).expired).toBe(true);
    const { relations } = await admin.post('/v1/relations/follow', {
      source: bob.record,
      relation: 'employed-by',
    });
    expect(relations).toMatchObject([{ expired: false, attributes: { role: ['Director'] } }]);
  });
});

describe('erasure', () => {
  beforeAll(investigate);
  afterAll(() => coordinator?.stop());

  test('by entity leaves no trace in any table, and the ledger as it was', async () => {
    expect(await tablesWith(TRACE)).toEqual([
      ...['answers', 'deliveries', 'enquiries', 'entities', 'hits', 'job_results', 'job_rows', 'relations'],
      ...['reviews', 'sources', 'trainings', 'upload_chunks', 'watch_sites', 'watches'],
    ]);
    const [spent, bobs] = [await totals(), await admin.get(`/v1/entities/${bob.id}`)];
    const { erased } = await admin.post('/v1/erasures', { entity: ann.id });

    expect(await tablesWith(TRACE)).toEqual([]);
    expect(await totals()).toEqual(spent);
    expect(erased).toMatchObject({
      enquiries: 2,
      jobRows: 1,
      reviews: 1,
      sources: 2,
      relations: 2,
      watches: 1,
    });
    expect(await admin.get(`/v1/entities/${bob.id}`)).toEqual(bobs);
    expect((await admin.get('/v1/entities')).items.map(({ label }) => label).sort()).toEqual([
      'Acme Widgets Ltd, Leeds',
      'Bob Marsh, born 1975-06-30',
    ]);
    expect(await rowsOf(admin, job)).toMatchObject([
      { id: '1', results: [{ matches: [{ id: null, decision: 'match', expired: true }] }] },
      { id: 'r2', results: [{ matches: [{ id: 'p2', record: { city: ['Hull'] } }] }] },
    ]);
  });

  test('by record is all or nothing, and keeps an enquiry that only might be about the subject', async () => {
    const records = [{ site: 'SITE', dataset: 'people', id: 'p2' }];
    const setAsked = (asked) =>
      coordinator.pool.query(
        `UPDATE coordinator.enquiries SET asked = $2, deadline = now() + interval '1 hour' WHERE id = $1`,
        [bob.enquiry.id, asked],
      );
    await setAsked(['site', 'slow']);
    const state = async () => [await rowsOf(admin, job), await admin.get('/v1/erasures')];
    const before = await state();
    expect((await admin.request('POST', '/v1/erasures', { records })).body.detail).toContain('still waiting');
    expect(await state()).toEqual(before);

    await setAsked(['site']);
    await admin.post('/v1/erasures', { records });
    expect(await matchOf(doubts[1])).toMatchObject({
      decision: 'possible',
      id: null,
      record: null,
      review: null,
    });
    expect(await tablesWith(/\bp2\b|1975-06-30/)).toEqual([]);
  });
});

describe('erasure by words', () => {
  beforeAll(investigate);
  afterAll(() => coordinator?.stop());

  test('reaches what users wrote too, after a dry run that counts the same and changes nothing', async () => {
    const other = await enquire(BOB, 'associate of LEE, Ann');
    await admin.post('/v1/extractions', { text: 'Ann Lee met him in Selby.' });
    await admin.post('/v1/extractions', { text: 'Bob Marsh met him in Goole.' });
    await admin.patch(`/v1/reviews/${(await matchOf(doubts[1])).review}`, {
      verdict: 'rejected',
      note: 'Ánn Lee says no',
    });
    await admin.post('/v1/relations', {
      type: 'alias',
      from: bob.id,
      to: bob.id,
      attributes: { told: ['by Ann Lee'] },
    });
    await expect.poll(async () => (await dump()).deliveries).not.toContain('pending');

    const refusals = [{}, { words: ['---'] }, { words: ['Ann Lee'], note: 'For Ann Lee' }];
    for (const request of refusals) {
      expect((await admin.request('POST', '/v1/erasures', request)).status).toBe(400);
    }
    const request = { words: ['Ann Lee'], note: 'Request 41' };
    const [spent, before] = [await totals(), await dump()];
    const dry = await admin.post('/v1/erasures', { ...request, dryRun: true });
    expect({ ...(await dump()), tokens: '' }).toEqual({ ...before, tokens: '' });

    const erasure = await admin.post('/v1/erasures', request);
    expect(erasure.erased).toEqual(dry.erased);
    expect(erasure.erased).toMatchObject({ notes: 3, texts: 1, relations: 3 });
    expect(await tablesWith(TRACE)).toEqual([]);
    expect(await tablesWith(/Goole/)).toEqual(['texts']);
    expect(await totals()).toEqual(spent);
    expect(await admin.get(`/v1/enquiries/${other.id}`)).toEqual({ ...other, purpose: '(erased)' });
    expect((await admin.get('/v1/erasures')).items).toEqual([erasure]);
    expect(coordinator.logged.join()).not.toMatch(TRACE);
  });
});
