import { expect, test } from 'vitest';
import { checkAll } from './checks.js';
import { KILLS } from './kills.js';
import { firstStart } from './migration-kills.js';
import { startRig } from './rig.js';
import { sabotage } from './sabotage.js';
import { DIRECTIONS, enquireThrough } from './wire-faults.js';

const SEED = process.env.SEED || '1';

test(`survives a cut, a stall and a kill of each process, by checks that can fail (seed ${SEED})`, async () => {
  const rig = await startRig(SEED);
  const { investigator, dice } = rig;
  await firstStart(rig);
  await (
    await investigator.startJob(await investigator.upload(4))
  )();

  for (const [index, kind] of ['cut', 'stall'].entries()) {
    const fault = { kind, direction: DIRECTIONS[index], record: dice.between(3, 8), share: dice.fraction() };
    expect(await enquireThrough(rig, fault)).toBe('incomplete');
  }
  await rig.recovered();
  for (const [activity, victim] of [
    ['an enquiry, at the site', 'agent'],
    ['a catch-up', "site's Postgres"],
    ['a merge, half written', 'coordinator'],
    ['an enquiry, as its answer is saved', "coordinator's Postgres"],
  ]) {
    await KILLS[activity][1](rig, victim);
  }
  await checkAll(rig);
  await sabotage(rig);
});
