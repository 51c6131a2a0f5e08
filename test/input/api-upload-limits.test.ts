import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { sendFile, upload } from '../coordinator/service/jobs/job-client.js';
import { until } from '../support/processes.js';
import {
  announce,
  csvOfSize,
  expectAtOnce,
  lockTable,
  pause,
  processesOf,
  refusalPast,
  startCappedCoordinator,
} from './api-coordinator.js';
import { SCALE } from './fuzz.js';
import { copies } from './model-files.js';
import { STATED } from './stated-limits.js';

const SMALL = 'id,name\n1,Ann\n';
const READER = 'reader-process.js';

describe.runIf(SCALE > 1)('uploads to a coordinator with a capped heap', () => {
  let coordinator, admin;
  beforeAll(async () => {
    coordinator = await startCappedCoordinator();
    admin = coordinator.admin;
  });
  afterAll(() => coordinator?.stop());

  it('takes a file of the stated size, and names the limit for a larger one', async () => {
    const what = 'an upload, set by `service.uploadMegabytes`';
    const { most } = STATED.get(what);
    const file = await upload(admin, csvOfSize(most));
    expect(file.rows).toBe(most / 1000);
    expect(await admin.get(`/v1/uploads/${file.id}/mapping?entity=person`)).toMatchObject({ idColumn: 'id' });
    for (const size of [most + 1, 10 * most]) {
      const answer = await announce(coordinator, '/v1/uploads?name=a.csv', size, 'application/octet-stream');
      expect(answer).toMatchObject(refusalPast(what, most / 1e6));
    }
  });

  it('reads the stated number of files at once, while three times as many wait their turn', async () => {
    const { most } = STATED.get('files that a coordinator reads at once');
    const users = await Promise.all(copies(4, () => coordinator.user()));
    const release = await lockTable(coordinator, 'upload_chunks');
    const uploads = users.flatMap((user) => copies(most, () => upload(user, SMALL)));
    const storing = `SELECT FROM pg_stat_activity
      WHERE datname = current_database() AND wait_event_type = 'Lock' AND query LIKE 'COPY%'`;
    await until(async () => {
      expect(processesOf(READER)).toEqual([]);
      expect((await coordinator.pool.query(storing)).rowCount).toBe(most);
    }).finally(release);
    expect(await Promise.all(uploads)).toMatchObject(uploads.map(() => ({ rows: 1 })));
  });

  it("takes the stated number of a user's files at once, of ten times as many", async () => {
    const what = 'files, or texts, in progress for a user';
    const release = await lockTable(coordinator, 'upload_chunks');
    const uploads = copies(10 * STATED.get(what).most, () => sendFile(admin, 'a.csv', SMALL));
    await expectAtOnce(what, uploads, release);
  });

  it('ends a reader at the stated time, which is later for a larger file', async () => {
    const seconds = STATED.get('time to parse an upload').most;
    const further = STATED.get('further time for each megabyte').most;
    const stall = async (content) => {
      const sent = performance.now();
      const answer = sendFile(admin, 'a.csv', content);
      const lasted = answer.then(() => (performance.now() - sent) / 1000);
      return { answer, lasted, resume: await pause(READER) };
    };
    const [small, larger, slow] = [await stall(SMALL), await stall(csvOfSize(2e6)), await stall(SMALL)];

    await sleep((1000 * seconds) / 2);
    slow.resume();
    expect((await slow.answer).status).toBe(201);
    expect(await small.answer).toMatchObject(refusalPast('time to parse an upload'));
    expect(await small.lasted).toBeGreaterThan(seconds);
    const longer = seconds + 2 * further;
    expect(await larger.answer).toMatchObject(refusalPast('further time for each megabyte', longer));
    expect(await larger.lasted).toBeGreaterThan(longer);
  });
});
