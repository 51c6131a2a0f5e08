import { parse } from 'csv-parse/sync';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { takeTurn } from '../../../../coordinator/service/jobs/turns/take-turn.js';
import { findFreePort } from '../../../../core/runtime/embedded-postgres/free-port.js';
import { joined, startCoordinator } from '../../../support/coordinator.js';
import { PEOPLE, startFederation } from '../../../support/federation.js';
import { until } from '../../../support/processes.js';
import { jobWhen, MAPPING, peopleOf, rowsOf, runJob, startJob, upload } from './job-client.js';

/** Two who are nearly Ann, and more Bob Rays than one enquiry may have revealed. */
const SQL = `${PEOPLE};
  INSERT INTO people VALUES ('=p2', 'Anne', 'Lee', '1980-02-01', 'Hull'), ('p3', 'Zoe', 'Lee', '1980-02-01', 'Hull');
  INSERT INTO people SELECT 'b' || n, 'Bob', 'Ray', '1971-03-04' FROM generate_series(1, 5) AS n`;

const LIVE = { sites: ['site'] };
const BUDGETS = ['roles', 'default', 'budgets'];

let site, coordinator, sites, ada, seventy;
beforeAll(async () => {
  site = await startFederation({ sql: SQL });
  await site.set(BUDGETS, { enquiriesPerMinute: 'unlimited', perEnquiry: { reveals: 4 } });
  await site.set(['roles', 'default', 'datasets', 'people', 'mostAlike'], 'unlimited');
  const { address } = site.partner;
  sites = [joined(address), joined({ ...address, address: `127.0.0.1:${await findFreePort()}` }, 'dead')];
  coordinator = await startCoordinator(sites);
  await coordinator.federation.check(coordinator.federation.sites, 30_000);
  ada = await coordinator.user();
  seventy = await upload(ada, await peopleOf(site, 70));
});
afterAll(async () => {
  await coordinator?.stop();
  await site?.stop();
});

const csvOf = async (user, { id }) =>
  parse(await user.get(`/v1/jobs/${id}/download`), { columns: true, bom: true });
const idsOf = async (job, only) =>
  (await ada.get(`/v1/jobs/${job.id}/rows?only=${only}`)).items.map(({ id }) => id);

test('gives each row what an enquiry gives, and loses only the row that is over a budget', async () => {
  const file = await upload(
    ada,
    'id,Full name,DOB\nann,Ann Lee,01/02/1980\nbob,Bob Ray,04/03/1971\n@new,Uma Q\0uist,25/12/1999\nnone,,31/02/1980\n',
  );
  const job = await runJob(ada, file, { ...LIVE, mapping: undefined, numMatches: 2 });
  expect(job).toMatchObject({
    complete: false,
    warnings: [expect.stringMatching(/^people\.csv:5: .*compared as missing/)],
    sites: [
      { done: 4, incomplete: 1, matched: 1, problem: expect.stringContaining('one enquiry is 4 reveals') },
    ],
  });

  const values = { given_name: 'Ann', surname: 'Lee', birth_date: '1980-02-01' };
  const [asked] = (await ada.post('/v1/enquiries', { values, purpose: 'case 7', ...LIVE })).sites;
  const [ann] = await rowsOf(ada, job);
  expect(asked.matches.length).toBeGreaterThan(2);
  expect(ann.results).toMatchObject([
    { model: asked.model, total: asked.matches.length, matches: asked.matches.slice(0, 2) },
  ]);

  expect((await csvOf(ada, job)).map((line) => [line.id, line.outcome, line.candidate])).toEqual([
    ['ann', 'match', 'p1'],
    ['ann', asked.matches[1].decision, "'=p2"],
    ['bob', 'incomplete', ''],
    ["'@new", 'no-candidate', ''],
    ['none', 'too-little-evidence', ''],
  ]);
  expect(await idsOf(job, 'matched')).toEqual(['ann']);
  expect(await idsOf(job, 'unmatched')).toEqual(['@new']);
  expect(await idsOf(job, 'incomplete')).toEqual(['bob']);
  expect(coordinator.logged.join()).not.toMatch(/Lee|case 7|people\.csv/);
});

test('reports from the threshold, and queues the possible pairs that it lists', async () => {
  const eve = await coordinator.user();
  const file = await upload(eve, 'given_name,surname,birth_date\nMay,Lee,1980-02-01\nAnn,Lee,\n');
  const matchesAt = async (scoreThreshold) => {
    const rows = await rowsOf(eve, await runJob(eve, file, { ...LIVE, scoreThreshold }));
    return rows.flatMap(({ results }) => results[0].matches);
  };
  const all = await matchesAt(0.001);
  const highest = Math.max(...all.map(({ probability }) => probability));
  const best = all.filter(({ probability }) => probability > highest - 0.001);
  expect(best.length).toBeLessThan(all.length);
  expect(await matchesAt(highest - 0.001)).toEqual(best);

  const possible = all.filter(({ decision }) => decision === 'possible').map(({ review }) => review);
  const queued = await coordinator.pool.query('SELECT id FROM coordinator.reviews WHERE owner = $1', [
    eve.id,
  ]);
  expect(possible).not.toEqual([]);
  expect(queued.rows.map(({ id }) => id).sort()).toEqual(possible.sort());
});

test('finds the faults of a file and a mapping before it asks', async () => {
  const file = await upload(
    ada,
    'id,given_name,surname,birth_date\n1,Ann,Lee,01/02/1980\n1,Al,Fox,03/04/1990\n',
  );
  const refusal = async (changes) => {
    const request = { upload: file.id, entity: 'person', purpose: 'case 7', mapping: MAPPING, ...changes };
    const { status, body } = await ada.request('POST', '/v1/jobs', request);
    expect(status).toBe(400);
    return body.detail;
  };
  expect(await refusal({})).toMatch(/^people\.csv:3: duplicate id "1" .* lines 2 and 3.*"idColumn"/);
  expect(await refusal({ idColumn: null })).toMatch(/day or the month first.*"dateOrder"/);
  expect(await refusal({ mapping: { surname: ['surnme'] } })).toContain('Did you mean "surname"?');
  expect(await refusal({ purpose: ' ' })).toContain('"purpose" is required');
});

test("reuses a user's own results until the site changes", async () => {
  const first = await runJob(ada, seventy, LIVE);
  const again = await runJob(ada, seventy, { ...LIVE, reuse: true });
  expect(again.sites).toMatchObject([{ reused: 70, matched: 70 }]);
  expect(again.sites[0].bytes.received).toBeLessThan(first.sites[0].bytes.received / 2);
  const matchesOf = async (job) => (await rowsOf(ada, job)).map(({ results }) => results[0].matches);
  expect(await matchesOf(again)).toEqual(await matchesOf(first));

  const two = await peopleOf(site, 2);
  const bob = await coordinator.user();
  const file = await upload(ada, two);
  const reusedBy = async (user, own, changes = {}) =>
    (await runJob(user, own, { ...LIVE, reuse: true, ...changes })).sites[0];
  expect(await reusedBy(bob, await upload(bob, two))).toMatchObject({ reused: 0 });
  expect(await reusedBy(ada, file, { scoreThreshold: 0.9 })).toMatchObject({ reused: 0 });
  expect(await reusedBy(ada, file)).toMatchObject({ reused: 2, matched: 2 });
  await site.pool.query(
    `UPDATE people SET given_name = 'Xi', surname = 'Wu', birth_date = '2001-05-06' WHERE id = 'q1'`,
  );
  expect(await reusedBy(ada, file)).toMatchObject({ reused: 0, matched: 1 });
});

test('answers from a live site while a dead one is tried, given up and retried', async () => {
  const job = await startJob(ada, await upload(ada, await peopleOf(site, 3)));
  const waiting = { done: 0, problem: expect.stringMatching(/unavailable.*keeps trying/) };
  await jobWhen(ada, job, { state: 'running', sites: [{ done: 3, incomplete: 0 }, waiting] });
  expect((await rowsOf(ada, job))[0].pending).toEqual(['dead']);
  expect(await idsOf(job, 'unmatched')).toEqual([]);

  await coordinator.pool.query(
    `UPDATE coordinator.job_sites SET failing_since = failing_since - interval '1 hour'`,
  );
  expect(await jobWhen(ada, job)).toMatchObject({
    complete: false,
    sites: [{ incomplete: 0 }, { incomplete: 3 }],
  });
  expect((await csvOf(ada, job))[1]).toMatchObject({
    site: 'dead',
    outcome: 'incomplete',
    reason: expect.stringContaining('unavailable'),
  });

  sites[1] = joined(site.partner.address, 'dead');
  coordinator.federation.update(sites);
  await ada.post(`/v1/jobs/${job.id}/retry`);
  const [live, revived] = (await jobWhen(ada, job, { state: 'finished', complete: true })).sites;
  expect(revived).toMatchObject({ done: 3, matched: live.matched, problem: null });
});

test("records a chunk once though two workers take it, with the job's model, and keeps it when cancelled", async () => {
  const idle = await startCoordinator([sites[0]], { jobWorkers: 0 });
  onTestFinished(() => idle.stop());
  const [cy, other, boss] = await Promise.all([
    idle.user(),
    idle.user('reviewer'),
    idle.user('administrator'),
  ]);
  const file = await upload(cy, await peopleOf(site, 70));
  const job = await startJob(cy, file);
  const path = `/v1/jobs/${job.id}`;
  const turn = (number) => takeTurn(idle, { job: job.id, site: 'site', turn: number }, 1);

  await idle.pool.query(`
    INSERT INTO coordinator.models (name, version, entity, matcher, text, reads, note)
      SELECT 'newer', 1, entity, matcher, text, reads, '' FROM coordinator.models;
    INSERT INTO coordinator.active_models VALUES ('person', 'newer', 1)`);
  idle.registry.forgetActive();
  await Promise.all([turn(0), turn(0)]);
  await cy.post(`${path}/cancel`);
  await turn(1);
  expect(await cy.get(path)).toMatchObject({ state: 'cancelled', complete: false, sites: [{ done: 64 }] });
  const lines = await csvOf(cy, job);
  expect(lines.map(({ row }) => Number(row))).toEqual(Array.from({ length: 70 }, (_, index) => index + 1));
  expect(lines[0]).toMatchObject({ model: 'default-person', model_version: '1' });
  expect(lines.filter(({ outcome }) => outcome === 'unanswered')).toEqual(lines.slice(64));

  for (const route of ['GET ', 'GET /rows', 'GET /download', 'POST /cancel', 'POST /retry', 'DELETE ']) {
    const [method, rest] = route.split(' ');
    expect((await other.request(method, path + rest)).status, route).toBe(404);
  }
  expect((await other.request('POST', '/v1/jobs', { upload: file.id, entity: 'person' })).status).toBe(404);
  expect((await other.get('/v1/jobs')).items).toEqual([]);
  expect((await other.request('GET', '/v1/jobs?everyone=true')).status).toBe(403);
  expect((await boss.get('/v1/jobs?everyone=true')).items).toMatchObject([{ id: job.id }]);
  expect((await boss.request('POST', `${path}/retry`)).status).toBe(403);
  await cy.delete(path);
  expect((await cy.request('GET', path)).status).toBe(404);
});

test('goes on after the queue could not record the end of a task', async () => {
  await coordinator.pool.query(`
    CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE ''refused''; END';
    CREATE TRIGGER refuse BEFORE DELETE ON coordinator_queue._private_jobs EXECUTE FUNCTION refuse()`);
  const job = await startJob(ada, seventy, LIVE);
  await until(() => expect(coordinator.logged.join()).toContain('Failed to complete'));
  await coordinator.pool.query(`
    DROP FUNCTION refuse CASCADE;
    UPDATE coordinator_queue._private_job_queues SET locked_at = locked_at - interval '1 minute'`);
  expect(await jobWhen(ada, job)).toMatchObject({ complete: true, sites: [{ done: 70 }] });
});

test('ends as incomplete, and can be retried, when the queue has tried one chunk too often', async () => {
  await coordinator.pool.query('ALTER TABLE coordinator_queue._private_jobs ALTER attempts SET DEFAULT 7');
  const job = await startJob(ada, seventy, LIVE).finally(() =>
    coordinator.pool.query('ALTER TABLE coordinator_queue._private_jobs ALTER attempts SET DEFAULT 0'),
  );
  const problem = expect.stringContaining('The coordinator failed 7 times');
  expect(await jobWhen(ada, job)).toMatchObject({ complete: false, sites: [{ incomplete: 70, problem }] });
  await ada.post(`/v1/jobs/${job.id}/retry`);
  await jobWhen(ada, job, { state: 'finished', complete: true });
});

test("leaves a fifth of the site's budgets to others, and waits for the next minute", async () => {
  // A minute that is yet to come does not end while the test runs.
  const usage = `UPDATE coordinator.job_usage
    SET minute = minute + 60, enquiries_in_minute = 79990, day = day + 1, enquiries_in_day = 0`;
  await coordinator.pool.query(usage);
  await site.set([...BUDGETS, 'enquiriesPerMinute'], 100_000);
  const job = await startJob(ada, seventy, LIVE);
  const problem = expect.stringContaining('Waiting for the next minute');
  await jobWhen(ada, job, { state: 'running', sites: [{ done: 10, incomplete: 0, problem }] });

  await coordinator.pool.query('UPDATE coordinator.job_usage SET minute = 0, enquiries_in_day = 7995');
  await ada.post(`/v1/jobs/${job.id}/retry`);
  expect((await jobWhen(ada, job)).sites).toMatchObject([
    { incomplete: 55, problem: expect.stringContaining('10000 enquiries a day') },
  ]);
});
