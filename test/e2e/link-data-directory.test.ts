import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { startEmbeddedPostgres } from '../../core/runtime/embedded-postgres/start.js';
import { contentsOf, rowsOf } from '../compatibility/fixture.js';
import { linksIn, workspace } from '../support/command.js';
import { filesOf, lines, LINK } from './worked-model.js';

const COLUMNS = 'id,ref,surname,maiden,birth_date';

describe('matchtree link --data-dir', () => {
  it('reuses the site until RIGHT, the id column, the mapping or the date order changes', async () => {
    const files = workspace(
      filesOf(
        [COLUMNS, 'a,A,Jones,,1980-02-01'],
        [COLUMNS, 'x,X,Jones,Smith,01/02/1980', 'y,Y,Smith,Jones,01/02/1980', 'z,Z,Smith,Jones,02/01/1980'],
      ),
    );
    const link = async (...flags: string[]) => {
      const { stdout, stderr } = await files.succeed([...LINK, '--data-dir', 'site', ...flags]);
      return { links: linksIn(stdout), reused: stderr.includes('reused') };
    };
    const dayFirst = ['--date-order', 'dmy'];
    const byRef = ['--id', 'ref'];
    const byMaidenName = ['--map', 'surname~maiden'];
    const monthFirst = ['--date-order', 'mdy'];

    // Each run differs from the one before in one way.
    expect(await link(...dayFirst)).toEqual({ links: ['a x match'], reused: false });
    expect(await link(...dayFirst)).toEqual({ links: ['a x match'], reused: true });
    expect(await link(...dayFirst, ...byRef)).toEqual({ links: ['A X match'], reused: false });
    expect(await link(...dayFirst, ...byRef, ...byMaidenName)).toEqual({
      links: ['A Y match'],
      reused: false,
    });
    expect(await link(...monthFirst, ...byRef, ...byMaidenName)).toEqual({
      links: ['A Z match'],
      reused: false,
    });

    files.write('right.csv', files.read('right.csv').replace('Jones,02/01', 'Jonas,02/01'));
    const { stdout } = await files.succeed([
      ...LINK,
      '--data-dir',
      'site',
      ...monthFirst,
      ...byRef,
      ...byMaidenName,
    ]);
    expect(stdout).toContain(lines('A,Z,match,0.888889,5.0000'));
  });

  it('refuses a directory of a later version, and leaves it as it was', async () => {
    const files = workspace(filesOf([COLUMNS, 'a,,Jones,,'], [COLUMNS, 'x,,Jones,,']));
    const inside = async (use) => {
      const postgres = await startEmbeddedPostgres({ dataDirectory: join(files.folder, 'site') });
      return use(postgres.url).finally(() => postgres.stop());
    };
    await inside((url) => rowsOf(url, 'CREATE TABLE format AS SELECT 99 AS version'));

    const { status, stderr } = await files.run([...LINK, '--data-dir', 'site']);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/"site" is of version 99.*Upgrade/)]);
    expect(await inside(contentsOf)).toEqual({ 'public.format': ['(99)'] });
  });

  it('stores the longest id that is allowed, even if it does not compress', async () => {
    const id = createHash('shake256', { outputLength: 1536 }).digest('base64');
    const files = workspace(filesOf([COLUMNS, 'a,,Jones,,'], [COLUMNS, `${id},,Jones,,`]));
    const { stdout } = await files.succeed([...LINK, '--data-dir', 'site']);

    expect(linksIn(stdout)).toEqual([`a ${id} match`]);
  });
});
