import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';

import { expect, test } from 'vitest';

import { privateFolder, query, settingsOf, start, startRun } from './embedded-postgres-fixtures.js';

test('keeps data durably under a long relative path within a private folder', async () => {
  const parent = privateFolder();
  const dataDirectory = join(parent, 'long '.repeat(30), 'data');
  const first = await start({ dataDirectory: relative(process.cwd(), dataDirectory) });
  await query(first.url, "create table people as select 'Ada' as name");
  expect(await settingsOf(first.url)).toMatchObject({
    fsync: 'on',
    synchronous_commit: 'on',
    full_page_writes: 'on',
  });
  await first.stop();

  // As after a reboot, the recorded process id now belongs to something else.
  writeFileSync(join(dataDirectory, 'matchtree-cluster/postmaster.pid'), `${process.pid}\n`);
  const second = await start({ dataDirectory });

  expect(await query(second.url, 'select name from people')).toEqual([{ name: 'Ada' }]);
  expect(statSync(join(dataDirectory, 'matchtree-password')).mode & 0o777).toBe(0o600);
  expect(statSync(parent).mode & 0o777).toBe(0o700);
});

test('gives a directory to just one of the runs that start together', async () => {
  const dataDirectory = privateFolder();
  const runs = [1, 2, 3].map(() => startRun({ dataDirectory }));

  const outcomes = await Promise.all(runs.map((run) => run.outcome));

  const refusal = expect.stringContaining(`"${dataDirectory}" is in use by another run`);
  expect(outcomes.filter(({ error }) => error)).toEqual([{ error: refusal }, { error: refusal }]);
  await expect(start({ dataDirectory })).rejects.toMatchObject({ code: 'bad-input', message: refusal });
  expect(await query(outcomes.find(({ url }) => url).url, 'select 1 as one')).toEqual([{ one: 1 }]);
});

test.each([
  ['unrelated files', { 'notes.txt': 'mine' }, 'unrelated files, such as "notes.txt"'],
  ["someone else's cluster", { PG_VERSION: '15\n' }, 'Postgres 15 cluster that Matchtree did not make'],
  [
    'a cluster of another major version',
    { 'matchtree-cluster/PG_VERSION': '15\n', 'matchtree-password': 'secret' },
    'was made by Postgres 15',
  ],
  ['a cluster without its password', { 'matchtree-cluster/PG_VERSION': '18\n' }, '"matchtree-password"'],
])('refuses a directory that holds %s, and changes nothing', async (_, files, cause) => {
  const dataDirectory = privateFolder();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(dataDirectory, name)), { recursive: true });
    writeFileSync(join(dataDirectory, name), text);
  }
  const before = readdirSync(dataDirectory, { recursive: true });

  const error = await start({ dataDirectory }).catch((reason) => reason);

  expect(error).toMatchObject({ name: 'MatchtreeError', code: 'bad-input' });
  expect(error.message).toContain(dataDirectory);
  expect(error.message).toContain(cause);
  expect(readdirSync(dataDirectory, { recursive: true })).toEqual(before);
  for (const [name, text] of Object.entries(files)) {
    expect(readFileSync(join(dataDirectory, name), 'utf8')).toBe(text);
  }
});

test('refuses a file or an empty string as the directory', async () => {
  const file = join(privateFolder(), 'data');
  writeFileSync(file, 'mine');

  await expect(start({ dataDirectory: file })).rejects.toThrow(`${file}: this folder cannot be made`);
  await expect(start({ dataDirectory: '' })).rejects.toThrow('empty string');
});
