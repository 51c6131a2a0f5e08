import { expect, it } from 'vitest';
import { checkDatabase } from '../../../agent/index/check/check.js';
import { uninstall } from '../../../agent/index/housekeeping/uninstall.js';
import { migrate } from '../../../agent/store/migrate.js';
import { smallDatabase } from '../../support/small-site.js';
import { catalogOf } from './replica.js';

it('migrates once for replicas that start together, refuses a newer schema, and uninstalls even that', async () => {
  const { url, pool } = await smallDatabase();
  const before = await catalogOf(pool);
  await Promise.all([migrate(url), migrate(url), migrate(url)]);
  const applied = await pool.query(`SELECT FROM matchtree.migrations WHERE name = '0001-indexes'`);
  expect(applied.rowCount).toBe(1);

  await pool.query(`INSERT INTO matchtree.migrations (name, run_on) VALUES ('9999-future', now())`);
  await expect(migrate(url)).rejects.toThrow(/newer than this program.*9999-future.*Upgrade/);
  expect(await checkDatabase(url, [])).toContainEqual(
    expect.objectContaining({ level: 'problem', text: expect.stringContaining('9999-future') }),
  );

  expect(await uninstall(url)).toContain('schema matchtree');
  expect(await catalogOf(pool)).toEqual(before);
});
