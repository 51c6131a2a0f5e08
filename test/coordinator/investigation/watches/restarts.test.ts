import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { joined, startCoordinator } from '../../../support/coordinator.js';
import { ANN } from '../../../support/federation.js';
import { until } from '../../../support/processes.js';
import { gist, hitsOf, startWatchedSite, untilCurrent, untilSite, watchFor } from './watching.js';

let site, front, ida, watch;
beforeAll(async () => {
  site = await startWatchedSite();
  // It answers our requests, and leaves the standing watches to the coordinators that each test starts.
  front = await startCoordinator(site.partner.directory, { jobWorkers: 0 });
  ida = await front.user();
  watch = await watchFor(ida, ANN, { mode: 'standing', everySeconds: 1 });
});
afterAll(async () => {
  await front?.stop();
  await site?.stop();
});

const insertAnn = (id) => site.pool.query(`INSERT INTO people VALUES ($1, 'Ann', 'Lee', '1980-02-01')`, [id]);

const killOutright = (running) => {
  process.kill(Number(/"pid":(\d+)/.exec(running.output.stderr)[1]), 'SIGKILL');
  return running.ended;
};

async function startWorker() {
  const worker = await startCoordinator([joined(site.partner.address, 'site')], {
    database: { url: front.databaseUrl },
  });
  onTestFinished(() => worker.stop());
  return worker;
}

test('a hit is reported once when a coordinator is killed in the midst of it, and two others go on', async () => {
  const doomed = site.start([
    'coordinator',
    'serve',
    site.partner.directory,
    '--database',
    front.databaseUrl,
    '--port',
    '0',
  ]);
  await untilCurrent(ida, watch);
  const admin = await front.user('administrator');
  // The front answers its deliveries with an error, which leaves them there to be counted.
  const { hook } = await admin.post('/v1/hooks', {
    name: 'hits',
    event: 'hit',
    url: `${front.url}/v1/nothing`,
  });

  // By the time a run waits for this lock, it has written its state and its hit.
  const gate = await front.pool.connect();
  await gate.query('BEGIN; LOCK coordinator.job_usage IN SHARE MODE');
  const untilWaiting = (count) =>
    until(async () => {
      const waiting = await front.pool.query(
        `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`,
      );
      expect(waiting.rowCount).toBe(count);
    });
  await insertAnn('p2');
  await untilWaiting(1);
  await killOutright(doomed);
  await gate.query('COMMIT');
  gate.release();
  await untilWaiting(0);
  expect(await hitsOf(ida, watch)).toEqual([]);

  await Promise.all([startWorker(), startWorker()]);
  await untilCurrent(ida, watch);
  await untilCurrent(ida, watch);
  expect(gist(await hitsOf(ida, watch))).toEqual(['new p2']);
  expect((await admin.get(`/v1/hooks/${hook.id}/deliveries`)).items).toHaveLength(1);
});

test('a site that is killed stops no match, and what changed meanwhile is reported once', async () => {
  await startWorker();
  await untilCurrent(ida, watch);
  const earlier = await hitsOf(ida, watch);
  const { matches } = (await ida.get(`/v1/watches/${watch.id}`)).sites[0];

  await killOutright(site.agent);
  await insertAnn('p3');
  await site.pool.query(`DELETE FROM people WHERE id = 'p1'`);
  await untilSite(ida, watch, {
    status: 'incomplete',
    reason: expect.stringContaining('unavailable'),
    matches,
  });
  expect(await hitsOf(ida, watch)).toEqual(earlier);

  await site.serve();
  await untilCurrent(ida, watch);
  await untilCurrent(ida, watch);
  expect(gist(await hitsOf(ida, watch))).toEqual([...gist(earlier), 'stopped p1', 'new p3']);
});
