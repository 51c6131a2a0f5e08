import { randomInt } from 'node:crypto';
import { expect, test } from 'vitest';
import { checkAll } from './checks.js';
import { KILLS } from './kills.js';
import { firstStart, killInMigration } from './migration-kills.js';
import { startRig } from './rig.js';
import { tellEveryLie } from './rogue-site.js';
import { sabotage } from './sabotage.js';
import { atEveryRecord, DIRECTIONS } from './wire-faults.js';

const SEED = process.env.SEED || String(randomInt(1e9));

const WIRE_FAULTS = [
  ['cut before', 'cut', false],
  ['cut within', 'cut', true],
  ['stall before', 'stall', false],
] as const;

async function begin() {
  const started = performance.now();
  const say = (line: string) =>
    console.log(`${((performance.now() - started) / 1000).toFixed(0).padStart(4)} s  ${line}`);
  const rig = await startRig(SEED);
  const usual = await firstStart(rig);
  const end = async () => {
    const counts = { ...rig.investigator.counts, writes: rig.writer.acknowledged, ...(await checkAll(rig)) };
    say(`seed ${SEED}: ${JSON.stringify(counts)}`);
  };
  return { rig, usual, say, end };
}

console.log(`Repeat with: make faults SEED=${SEED}`);

test('each process is killed in each activity', async () => {
  const { rig, usual, say, end } = await begin();
  const { investigator } = rig;
  const survive = async (words: string, kill: () => Promise<void>) => {
    await investigator.merge(await investigator.findUnmerged());
    await kill();
    await checkAll(rig);
    say(`killed the ${words}`);
  };
  const kills = Object.entries(KILLS).flatMap(([activity, [victims, kill]]) =>
    victims.map((victim) => [`${victim} in ${activity}`, () => kill(rig, victim)] as const),
  );
  for (const [words, kill] of rig.dice.shuffled(kills)) {
    await survive(words, kill);
  }
  await end();
  // These come last, because each empties a database.
  for (const [side, part, victim] of [
    ['site', 'program', 'agent'],
    ['site', 'server', "site's Postgres"],
    ['coordinator', 'program', 'coordinator'],
    ['coordinator', 'server', "coordinator's Postgres"],
  ] as const) {
    await survive(`${victim} in a migration`, () => killInMigration(rig, side, part, usual));
  }
  await investigator.merge(await investigator.findUnmerged());
  await (
    await investigator.startJob(await investigator.upload(4))
  )();
  await end();
  say(`${await sabotage(rig)} kinds of damage were done on purpose, and each was noticed`);
});

test('a second site sends malformed, huge and endless replies', async () => {
  const { rig, say, end } = await begin();
  await tellEveryLie(rig, say);
  await end();
});

test('a connection is cut or stalled at every record', async () => {
  const { rig, say, end } = await begin();
  for (const [words, kind, isWithin] of WIRE_FAULTS) {
    for (const direction of DIRECTIONS) {
      const outcomes = await atEveryRecord(rig, direction, kind, isWithin);
      const incomplete = outcomes.filter((outcome) => outcome === 'incomplete').length;
      say(
        `${words} each of ${outcomes.length} records ${direction}: ${incomplete} incomplete, the rest right`,
      );
      // At the least a handshake, a description and three round trips.
      expect(incomplete).toBeGreaterThanOrEqual(5);
      await rig.recovered();
    }
  }
  await end();
});
