import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { checkAll } from './checks.js';
import { CONNECTION_SLACK, judgeFlatness, MEMORY_SLACK } from './flatness.js';
import { firstStart } from './migration-kills.js';
import { startRig } from './rig.js';

const SEED = process.env.SEED || '1';
const MINUTES = Number(process.env.MINUTES || 10);

const connectionsOf = async ({ pool }) =>
  (await pool.query(`SELECT FROM pg_stat_activity WHERE backend_type = 'client backend'`)).rowCount;

test(`memory and connections stay flat for ${MINUTES} minutes of mixed load (seed ${SEED})`, async () => {
  const rig = await startRig(SEED);
  const { investigator, site, coordinator, people } = rig;
  await firstStart(rig);
  const upload = await investigator.upload(64);
  for (const values of people.sought.slice(0, 2)) {
    const { answer } = await investigator.enquire({ values });
    await investigator.must('POST', '/v1/watches', { enquiry: answer.id, everySeconds: 5 });
  }

  const gauges = [
    ["agent's memory, MB", MEMORY_SLACK, () => site.program.megabytes()],
    ["coordinator's memory, MB", MEMORY_SLACK, () => coordinator.program.megabytes()],
    ["agent's sockets", CONNECTION_SLACK, () => site.program.sockets()],
    ["coordinator's sockets", CONNECTION_SLACK, () => coordinator.program.sockets()],
    ["connections to the site's Postgres", CONNECTION_SLACK, () => connectionsOf(site)],
    ["connections to the coordinator's Postgres", CONNECTION_SLACK, () => connectionsOf(coordinator)],
  ].map(([name, slack, read]) => ({ name, slack, read, samples: [] }));

  const started = performance.now();
  /** By the clock. A turn that comes while the one before is still running is left out. */
  const every = async (seconds: number, work: () => Promise<unknown>) => {
    while (performance.now() - started < MINUTES * 60_000) {
      await work();
      await sleep(seconds * 1000 - ((performance.now() - started) % (seconds * 1000)));
    }
  };
  await Promise.all([
    every(1, () => Promise.all(gauges.map(async ({ read, samples }) => samples.push(await read())))),
    every(0.25, async () => expect(await investigator.enquire()).toMatchObject({ outcome: 'right' })),
    // Given up part of the way through, more often than not.
    every(3, () => investigator.enquire({ deadlineMs: rig.dice.between(1, 10) })),
    every(4, async () => {
      const { entities } = await investigator.merge(await investigator.findUnmerged());
      await investigator.must('POST', `/v1/entities/${entities[0].id}/read`, {});
    }),
    every(2, () =>
      Promise.all(
        ['enquiries', 'entities', 'reviews'].map((list) => investigator.must('GET', `/v1/${list}`)),
      ),
    ),
    every(15, async () => (await investigator.startJob(upload))()),
  ]);

  const verdicts = gauges.map(({ name, samples, slack }) => [
    name,
    judgeFlatness(samples.map(Math.round), slack),
  ]);
  console.table(
    Object.fromEntries(verdicts.map(([name, own]) => [name, { ...own, allowed: Math.floor(own.allowed) }])),
  );
  console.log(
    JSON.stringify({ ...investigator.counts, writes: rig.writer.acknowledged, ...(await checkAll(rig)) }),
  );
  expect(verdicts.filter(([, { isFlat }]) => !isFlat)).toEqual([]);
});
