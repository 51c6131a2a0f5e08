import { describe, expect, test } from 'vitest';
import { uninstallSite } from '../../agent/admin/uninstall-site.js';
import { exportAudit } from '../../agent/audit/read-log.js';
import { verifyLog } from '../../agent/audit/verify.js';
import { loadSiteConfig } from '../../agent/config/load-config.js';
import { checkDatabase } from '../../agent/index/check/check.js';
import { findUnused } from '../../agent/index/housekeeping/sweep.js';
import { migrate } from '../../agent/store/migrate.js';
import { addSite } from '../../coordinator/federation/folder/cards.js';
import { openFolder } from '../../coordinator/federation/folder/folder.js';
import { QUEUE_VERSION } from '../../coordinator/store/queue.js';
import { withDatabase } from '../../core/runtime/postgres.js';
import { loadModel } from '../../deploy/library/index.js';
import { startCoordinator } from '../support/coordinator.js';
import { contentsOf, copyFixtures, fixtureSets, loadFixtures, rowsOf } from './fixture.js';

const LATEST = fixtureSets().at(-1);

const refusal = (pattern) => ({ code: 'bad-input', message: expect.stringMatching(pattern) });

describe('a file of a later version is refused for that, and not for its unknown settings', () => {
  test.each([
    ['models/own-type.yaml', (path) => loadModel(path('models/own-type.yaml'))],
    ['models/resident.yaml', (path) => loadModel(path('models/own-type.yaml'))],
    ['site/agent.yaml', (path) => loadSiteConfig(path('site'))],
    ['desk/coordinator.yaml', (path) => openFolder(path('desk'))],
    ['card.json', async (path) => addSite(await openFolder(path('desk')), path('card.json'), {})],
  ])('%s', async (name, open) => {
    const { read, write, path } = copyFixtures(LATEST);
    const newer = name.endsWith('.json') ? '"version": 99, "novel": true' : 'version: 99\nnovel: true';
    write(name, read(name).replace(/^( *"version"|version): \d+/m, newer));
    await expect(open(path)).rejects.toMatchObject(
      refusal(new RegExp(`^\\S+${name}:\\d+: this release reads .*not 99\\. Upgrade matchtree\\.$`)),
    );
  });
});

describe('a database of a later version is refused, and left as it was', () => {
  test.each([
    ['schema', `INSERT INTO matchtree.migrations (name, run_on) VALUES ('9999-later', now())`, '9999-later'],
    ['index', `UPDATE matchtree.indexes SET format = '10.1' WHERE dataset = 'people'`, 'not 10\\.1'],
  ])("the agent's %s", async (_, change, named) => {
    const { siteUrl, path, read } = await loadFixtures(LATEST);
    await rowsOf(siteUrl, change);
    const before = await contentsOf(siteUrl);
    const message = new RegExp(`newer than this program.*${named}`);

    await expect(migrate(siteUrl)).rejects.toMatchObject(refusal(message));
    await expect(verifyLog(siteUrl, read('site/audit.key').trim())).rejects.toMatchObject(refusal(message));
    await expect(exportAudit(siteUrl, async () => {})).rejects.toMatchObject(refusal(message));
    await expect(uninstallSite(path('site'))).rejects.toThrow(message);
    expect(await checkDatabase(siteUrl, [])).toContainEqual(
      expect.objectContaining({ level: 'problem', text: expect.stringMatching(message) }),
    );
    expect(await contentsOf(siteUrl)).toEqual(before);
  });

  test('an index that a later replica has left is not dropped by one that still runs', async () => {
    const { siteUrl } = await loadFixtures(LATEST);
    await rowsOf(
      siteUrl,
      `DELETE FROM matchtree.leases; UPDATE matchtree.indexes SET format = '10.1' WHERE dataset = 'people'`,
    );
    const unused = (await withDatabase(siteUrl, findUnused)).map(({ dataset }) => dataset);
    expect(unused).toContain('organisations');
    expect(unused).not.toContain('people');
  });

  test.each([
    [
      'schema',
      `INSERT INTO coordinator.migrations (name, run_on) VALUES ('9999-later', now())`,
      '9999-later',
    ],
    [
      'job queue',
      `INSERT INTO coordinator_queue.migrations (id) VALUES (${QUEUE_VERSION + 1})`,
      'of the job queue',
    ],
  ])("the coordinator's %s", async (_, change, named) => {
    const { coordinatorUrl: url } = await loadFixtures(LATEST);
    await rowsOf(url, change);
    const before = await contentsOf(url);
    await expect(startCoordinator([], { database: { url } })).rejects.toMatchObject(
      refusal(new RegExp(`newer than this program.*${named}\\. Upgrade`)),
    );
    expect(await contentsOf(url)).toEqual(before);
  });
});
