// "make fixtures SET=N" has the product write one of everything that it stores into fixtures/N.
import { cpSync, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { workspace } from '../support/command.js';
import { startSystemPostgres } from '../support/system-postgres.js';
import { FIXTURES } from './fixture.js';
import { makeFederation } from './make-federation.js';
import { makeModels } from './make-models.js';

/** Keeps what `make` leaves in a workspace. `part` is a folder among that. */
async function keep(part: string, make) {
  const set = process.env.SET ?? '';
  expect(set, 'Number the set: make fixtures SET=2').toMatch(/^\d+$/);
  const target = join(FIXTURES, set);
  expect(existsSync(join(target, part)), `${target} exists, and a released set never changes.`).toBe(false);
  const space = workspace();
  await make(space);
  cpSync(space.folder, target, { recursive: true });
}

test('a site and a coordinator', () =>
  keep('site', async (space) => {
    // The oldest server that we support, whose SQL every later one can load.
    const postgres = await startSystemPostgres();
    onTestFinished(() => postgres.stop());
    await makeFederation(space, postgres.url);
    rmSync(join(space.folder, 'site/database.url'));
  }));

test('models', () => keep('models', makeModels));
