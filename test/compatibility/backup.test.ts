// Runs the commands of docs/backup.md as they are written.
import { execFile } from 'node:child_process';
import { chmodSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { delimiter } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { verifyLog } from '../../agent/audit/verify.js';
import { startCoordinator } from '../support/coordinator.js';
import { ANN } from '../support/federation.js';
import { until } from '../support/processes.js';
import { NAMES_MODEL } from '../support/reviewed-people.js';
import { hasSystemPostgres, startSystemPostgres } from '../support/system-postgres.js';
import {
  bearing,
  copyFixtures,
  emptyDatabase,
  fixtureSets,
  loadFixtures,
  rowsOf,
  serveSite,
} from './fixture.js';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const MANUAL = readFileSync(new URL('../../docs/backup.md', import.meta.url), 'utf8');
const [saveSite, restoreSite, saveDesk, restoreDesk, saveEmbedded, restoreEmbedded] = Array.from(
  MANUAL.matchAll(/```sh\n(.*?)```/gs),
  ([, commands]) => commands,
);
const LATEST = fixtureSets().at(-1);

/** A shell in the workspace, with `matchtree` on its path and a folder `backup`. */
function shellIn({ folder, path, write }) {
  mkdirSync(path('backup'));
  mkdirSync(path('bin'));
  write('bin/matchtree', `#!/bin/sh\nexec '${process.execPath}' '${MAIN}' "$@"\n`);
  chmodSync(path('bin/matchtree'), 0o755);
  const env = { ...process.env, PATH: path('bin') + delimiter + process.env.PATH };
  return (commands: string, DATABASE_URL = '') =>
    promisify(execFile)('sh', ['-ec', commands], { cwd: folder, env: { ...env, DATABASE_URL } });
}

async function start(desk: string, database) {
  const coordinator = await startCoordinator(desk, { database });
  onTestFinished(() => coordinator.stop());
  return coordinator;
}

describe.skipIf(!hasSystemPostgres)('with a Postgres of their own', () => {
  let postgres;
  beforeAll(async () => {
    postgres = await startSystemPostgres();
  });
  afterAll(() => postgres?.stop());

  test('a site and a coordinator go back to their backups, and on from there', async () => {
    const fixtures = await loadFixtures(LATEST, postgres.url);
    const { made, receiver, siteUrl, path } = fixtures;
    const shell = shellIn(fixtures);
    const auditKey = fixtures.read('site/audit.key').trim();
    const spending = () => rowsOf(siteUrl, 'TABLE matchtree.spending');
    const resent = () => receiver.calls.filter(({ body }) => body.data.merge === made.waiting.merge);
    const runWatch = async (user) => (await user.post(`/v1/watches/${made.watch}/run`, {})).hits;

    const spent = await spending();
    await shell(saveSite, siteUrl);
    await shell(saveDesk, fixtures.coordinatorUrl);
    const { stdout: dumped } = await shell('pg_restore --file=- backup/site.dump');
    expect(dumped).toContain('COPY matchtree.audit ');
    expect(dumped).not.toMatch(/Leeds|Acme/i);

    // What the restore will undo.
    const agent = await serveSite(fixtures);
    const lost = await start(path('desk'), { url: fixtures.coordinatorUrl });
    const before = bearing(lost, made.token);
    await rowsOf(siteUrl, `UPDATE people SET city = 'Ripon' WHERE id = 'p2'`);
    const [hit] = await runWatch(before);
    const enquiry = await before.post('/v1/enquiries', { values: ANN, purpose: 'case 12' });
    await before.post('/v1/erasures', { entity: made.entity, note: 'Request 2' });
    await until(() => expect(resent()).toHaveLength(1));
    await lost.stop();
    await agent.stop();
    const { lastHash } = await verifyLog(siteUrl, auditKey);
    expect(await spending()).not.toEqual(spent);

    ['site', 'desk'].forEach((name) => rmSync(path(name), { recursive: true }));
    const url = await emptyDatabase(postgres.url);
    await shell(restoreSite, siteUrl);
    await shell(restoreDesk, url);
    expect(await spending()).toEqual(spent);

    await serveSite(fixtures);
    const ada = bearing(await start(path('desk'), { url }), made.token);
    const { sites } = await ada.post('/v1/enquiries', { values: ANN, purpose: 'case 13' });
    expect(sites).toMatchObject([{ status: 'complete', matches: [{ id: 'p1', decision: 'match' }] }]);
    expect((await ada.request('GET', `/v1/enquiries/${enquiry.id}`)).status).toBe(404);
    expect((await ada.get(`/v1/entities/${made.entity}`)).label).toContain('Ann');

    const [again] = await runWatch(ada);
    expect(again).toMatchObject({ kind: 'changed', record: 'p2', changed: hit.changed });
    expect(again.id).not.toBe(hit.id);
    await until(() => expect(resent()).toHaveLength(2));
    const [first, second] = resent();
    expect(second.headers['webhook-id']).toBe(first.headers['webhook-id']);

    expect((await verifyLog(siteUrl, auditKey)).problems).toEqual([]);
    expect((await verifyLog(siteUrl, auditKey, lastHash)).problems).toEqual([
      expect.stringContaining('cut back'),
    ]);
  });
});

test("a coordinator's embedded database comes back with its folder", async () => {
  const space = copyFixtures(LATEST);
  const shell = shellIn(space);
  rmSync(space.path('desk/sites'), { recursive: true });
  const serve = () => start(space.path('desk'), { directory: space.path('desk/database') });
  const first = await serve();
  const admin = await first.user('administrator');
  await admin.post('/v1/models', { name: 'names', text: NAMES_MODEL });
  await first.stop();

  await shell(saveEmbedded);
  rmSync(space.path('desk'), { recursive: true });
  await shell(restoreEmbedded);
  expect(await bearing(await serve(), admin.token).get('/v1/models/names/1')).toMatchObject({
    text: NAMES_MODEL,
  });
});
