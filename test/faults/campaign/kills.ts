import { expect } from 'vitest';
import { liveIndex } from './fresh-index.js';
import { AT, closeGate } from './gate.js';
import { personOf } from './people.js';
import type { Rig } from './rig.js';

const VICTIMS = {
  agent: ({ site }: Rig) => site.program,
  "site's Postgres": ({ site }: Rig) => site.server,
  coordinator: ({ coordinator }: Rig) => coordinator.program,
  "coordinator's Postgres": ({ coordinator }: Rig) => coordinator.server,
};
export type Victim = keyof typeof VICTIMS;

const AT_SITE: Victim[] = ['agent', "site's Postgres"];
const AT_COORDINATOR: Victim[] = ['coordinator', "coordinator's Postgres"];

/** Three chunks. */
const JOB_ROWS = 160;

/** A build makes four tables, one of them temporary, and four indexes, besides its log of changes. */
const BUILD_CREATIONS = 8;

const auditing = (purpose: string) => AT.row('INSERT', 'matchtree.audit', `NEW.entry LIKE '%"${purpose}"%'`);

/** Kills the victim once the gate is reached, and starts it again. Enquiries go on meanwhile. */
async function killAt(rig: Rig, victim: Victim, gate, begin: () => Promise<unknown>) {
  const { investigator } = rig;
  const target = VICTIMS[victim](rig);
  const begun = begin();
  // It may fail before it is awaited.
  begun.catch(() => undefined);
  const kill = async () => {
    await gate.reached().catch((error) => {
      gate.open();
      throw error;
    });
    investigator.excusesCoordinator = AT_COORDINATOR.includes(victim);
    await target.kill();
    gate.open();
    // Until the work has failed, or else a Postgres that came back quickly could still save its answer.
    await begun;
    await target.start();
  };
  await investigator.enquiringDuring(kill);
  await rig.recovered();
  investigator.excusesCoordinator = false;
  return begun;
}

async function killInEnquiry(rig: Rig, victim: Victim, pool, trigger: string, passing = 0) {
  const gate = await closeGate(pool, trigger, passing);
  // An enquiry about a steady row always has three responses, the last of which reveals it.
  const request = {
    values: personOf(rig.dice.pick(rig.people.steady)),
    purpose: 'doomed',
    deadlineMs: 60_000,
  };
  const { outcome } = await killAt(rig, victim, gate, () => rig.investigator.enquire(request));
  expect(outcome).toBe(AT_SITE.includes(victim) ? 'incomplete' : 'unanswered');
}

async function killInJob(rig: Rig, victim: Victim, pool, trigger: string, passing: number) {
  const upload = await rig.investigator.upload(JOB_ROWS);
  const gate = await closeGate(pool, trigger, passing);
  const finished = await rig.investigator.startJob(upload, 'doomed job');
  await killAt(rig, victim, gate, async () => {});
  await finished();
}

/** A merge that was not acknowledged is there whole or not at all, so asking again leaves exactly one. */
async function killInMerge(rig: Rig, victim: Victim, trigger: string) {
  const { investigator, coordinator } = rig;
  const wanted = await investigator.findUnmerged();
  const merges = async () => (await coordinator.pool.query('SELECT FROM coordinator.merges')).rowCount;
  const before = await merges();
  const gate = await closeGate(coordinator.pool, trigger);
  expect(await killAt(rig, victim, gate, () => investigator.merge(wanted))).toBeUndefined();
  if ((await merges()) === before) {
    await investigator.merge(wanted);
  }
  expect(await merges()).toBe(before + 1);
  const standings = await investigator.must('GET', `/v1/enquiries/${wanted.enquiry}/standings`);
  expect(JSON.stringify(standings)).toContain('"merged"');
}

/** Each activity, the processes that take part in it, and how one of them is killed there. */
export const KILLS: Record<string, [Victim[], (rig: Rig, victim: Victim) => Promise<void>]> = {
  'an enquiry, at the site': [
    [...AT_SITE, ...AT_COORDINATOR],
    (rig, victim) => killInEnquiry(rig, victim, rig.site.pool, auditing('doomed'), rig.dice.between(0, 2)),
  ],
  'an enquiry, as its answer is saved': [
    AT_COORDINATOR,
    (rig, victim) =>
      killInEnquiry(
        rig,
        victim,
        rig.coordinator.pool,
        AT.commit('coordinator.answers', `NEW.results::text LIKE '%"id":"s%'`),
      ),
  ],
  'an index build': [
    AT_SITE,
    async (rig, victim) => {
      const { pool } = rig.site;
      const before = await liveIndex(pool);
      const gate = await closeGate(pool, AT.creation(), rig.dice.between(0, BUILD_CREATIONS - 1));
      // The agent rebuilds an index whose triggers have been off, however briefly.
      const outdate = 'ALTER TABLE people DISABLE TRIGGER USER; ALTER TABLE people ENABLE TRIGGER USER';
      await killAt(rig, victim, gate, () => pool.query(outdate));
      expect((await liveIndex(pool)).id).toBeGreaterThan(before.id);
    },
  ],
  'a catch-up': [
    AT_SITE,
    async (rig, victim) => {
      const { records, dictionary, changes } = await liveIndex(rig.site.pool);
      const trigger = rig.dice.pick([
        AT.row('DELETE', records),
        AT.row('INSERT OR UPDATE OR DELETE', dictionary),
        AT.row('DELETE', changes),
      ]);
      await killAt(rig, victim, await closeGate(rig.site.pool, trigger), async () => {});
    },
  ],
  'a job, at the site': [
    AT_SITE,
    (rig, victim) => killInJob(rig, victim, rig.site.pool, auditing('doomed job'), rig.dice.between(3, 7)),
  ],
  'a job, as a chunk is saved': [
    AT_COORDINATOR,
    (rig, victim) => {
      const trigger = AT.row('INSERT', 'coordinator.job_results');
      return killInJob(rig, victim, rig.coordinator.pool, trigger, rig.dice.between(64, JOB_ROWS - 1));
    },
  ],
  'a merge, half written': [
    AT_COORDINATOR,
    (rig, victim) => killInMerge(rig, victim, AT.row('INSERT', 'coordinator.entity_terms')),
  ],
  'a merge, as it commits': [
    AT_COORDINATOR,
    (rig, victim) => killInMerge(rig, victim, AT.commit('coordinator.merges')),
  ],
};
