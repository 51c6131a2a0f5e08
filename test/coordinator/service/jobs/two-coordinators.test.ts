import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { addSite } from '../../../../coordinator/federation/folder/cards.js';
import { openFolder } from '../../../../coordinator/federation/folder/folder.js';
import { startCoordinator } from '../../../support/coordinator.js';
import { startFederation } from '../../../support/federation.js';
import { until } from '../../../support/processes.js';
import { jobWhen, peopleOf, rowsOf, startJob, upload } from './job-client.js';

test('two coordinators share a job, and when one is killed each row is still reported once', async () => {
  const site = await startFederation();
  onTestFinished(() => site.stop());
  await site.set(['roles', 'default', 'budgets'], { enquiriesPerMinute: 'unlimited' });
  const { directory, cardPath } = site.partner;
  await addSite(await openFolder(directory), cardPath, { name: 'twin' });
  // With one worker each and two sites, both have work.
  appendFileSync(join(directory, 'coordinator.yaml'), '\nservice: { jobWorkers: 1 }\n');

  const front = await startCoordinator(directory, { jobWorkers: 0 });
  onTestFinished(() => front.stop());
  const serve = () =>
    site.start(['coordinator', 'serve', directory, '--database', front.databaseUrl, '--port', '0']);
  const [doomed, survivor] = [serve(), serve()];
  const ada = await front.user();
  const file = await upload(ada, await peopleOf(site, 200));
  await until(() => [doomed, survivor].forEach(({ output }) => expect(output.stdout).toContain('http://')));

  // While this lock is held no chunk can be committed, so each process is caught in the middle of one.
  const gate = await front.pool.connect();
  await gate.query('BEGIN; LOCK coordinator.job_results IN SHARE MODE');
  const job = await startJob(ada, file);
  await until(async () => {
    const blocked = await front.pool.query(
      `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`,
    );
    expect(blocked.rowCount).toBe(2);
  });
  process.kill(Number(/"pid":(\d+)/.exec(doomed.output.stderr)[1]), 'SIGKILL');
  await doomed.ended;
  await gate.query('COMMIT');
  gate.release();

  const whole = { done: 200, matched: 200, incomplete: 0 };
  expect(await jobWhen(ada, job)).toMatchObject({ complete: true, sites: [whole, whole] });
  const reported = (await rowsOf(ada, job)).flatMap(({ id, results }) =>
    results.map((result) => `${id} ${result.site} ${result.matches[0].id}`),
  );
  const ids = Array.from({ length: 200 }, (_, index) => `q${index + 1}`);
  expect(reported).toEqual(ids.flatMap((id) => [`${id} site ${id}`, `${id} twin ${id}`]));
  const ledger = await front.pool.query(
    'SELECT sum(enquiries)::integer AS enquiries FROM coordinator.ledger',
  );
  expect(ledger.rows).toEqual([{ enquiries: 400 }]);
});
