import { expect } from 'vitest';
import { until } from '../../support/processes.js';
import { AT, closeGate } from './gate.js';
import type { Rig } from './rig.js';

const OURS = `nspname ~ '^(matchtree|coordinator|reporting)'`;

/** An index's own tables are numbered, and are no part of a migration. */
const RELATIONS = `
  pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace WHERE ${OURS} AND relname !~ '_\\d+(_|$)'`;

async function shapeOf({ pool }: Rig['site']) {
  const { rows } = await pool.query(`
    SELECT nspname, relname, relkind, relnatts, relchecks FROM ${RELATIONS} ORDER BY 1, 2`);
  return rows;
}

/** Starts both programs undisturbed. Gives each side's schema, and how many tables and indexes it took to make. */
export async function firstStart(rig: Rig) {
  const start = async (side: Rig['site']) => {
    const gate = await closeGate(side.pool, AT.creation());
    gate.open();
    await side.program.start();
    return { shape: await shapeOf(side), creations: await gate.firings() };
  };
  const [site, coordinator] = await Promise.all([start(rig.site), start(rig.coordinator)]);
  await rig.furnish();
  await rig.recovered();
  // The agent goes on to build its index, so only its tables are sure to come first.
  const tables = site.shape.filter(({ relkind }) => relkind === 'r').length;
  return { site: { ...site, creations: tables }, coordinator };
}

/** Empties one side's database, and kills its program or its Postgres while the program migrates it. */
export async function killInMigration(
  rig: Rig,
  name: 'site' | 'coordinator',
  part: 'program' | 'server',
  usual,
) {
  const { investigator } = rig;
  const side = rig[name];
  await side.program.kill();
  const { rows } = await side.pool.query(`SELECT nspname FROM pg_namespace WHERE ${OURS}`);
  await rig.writer.between(() =>
    side.pool.query(`DROP SCHEMA ${rows.map(({ nspname }) => nspname)} CASCADE`),
  );
  if (name === 'site') {
    investigator.disclosures = [];
  } else {
    investigator.forgetReceipts();
  }

  const gate = await closeGate(side.pool, AT.creation(), rig.dice.between(1, usual[name].creations - 1));
  side.program.launch();
  await gate
    .reached()
    .then(() => side[part].kill())
    .finally(() => gate.open());
  if (part === 'server') {
    // It cannot start without its database, and leaves the next try to whatever supervises it.
    await until(() => expect(side.program.isRunning(), side.program.log).toBe(false));
    await side.server.start();
  }
  await side.program.start();
  expect(await shapeOf(side)).toEqual(usual[name].shape);
  if (name === 'coordinator') {
    await rig.furnish();
  }
  await rig.recovered();
}
