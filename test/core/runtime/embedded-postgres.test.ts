import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';

import { expect, onTestFinished, test, vi } from 'vitest';

import { findPostgresPackage } from '../../../core/runtime/embedded-postgres/binaries.js';
import { findFreePort } from '../../../core/runtime/embedded-postgres/free-port.js';
import { commandLineOf, descendantsOf, parentOf, survivorsOf } from '../../support/processes.js';
import { privateFolder, query, settingsOf, start } from './embedded-postgres-fixtures.js';

vi.mock('../../../core/runtime/embedded-postgres/free-port.js', { spy: true });

function useTemporaryFolder(folder = privateFolder()) {
  vi.stubEnv('TMPDIR', folder);
  onTestFinished(() => void vi.unstubAllEnvs());
  return folder;
}

test('serves Unicode on loopback behind a password, whatever the environment, and leaves nothing', async () => {
  const temporary = useTemporaryFolder();
  vi.stubEnv('LANG', 'xx_XX.ISO-8859-1');
  vi.stubEnv('LC_ALL', 'xx_XX.ISO-8859-1');
  vi.stubEnv('PGDATA', `${temporary}/elsewhere`);
  vi.stubEnv('PGDATESTYLE', 'German');
  const postgres = await start({ settings: { work_mem: '7MB' } });
  expect(existsSync(`${temporary}/elsewhere`)).toBe(false);

  expect(await query(postgres.url, "select upper('émile'), length('é')")).toEqual([
    { upper: 'ÉMILE', length: 1 },
  ]);
  expect(await settingsOf(postgres.url)).toMatchObject({
    server_encoding: 'UTF8',
    DateStyle: 'ISO, MDY',
    listen_addresses: '127.0.0.1',
    unix_socket_directories: '',
    jit: 'off',
    shared_buffers: '256MB',
    dynamic_shared_memory_type: 'mmap',
    work_mem: '7MB',
  });

  const guess = new URL(postgres.url);
  guess.password = 'postgres';
  await expect(query(guess.href, 'select 1')).rejects.toThrow('password authentication failed');

  const watchdog = parentOf(postgres.pid);
  const processes = [watchdog, ...descendantsOf(watchdog)];
  await Promise.all([postgres.stop(), postgres.stop()]);
  await postgres.stop();
  expect(survivorsOf(processes)).toEqual([]);
  expect(readdirSync(temporary)).toEqual([]);
});

test('moves to another port when the chosen one has been taken', async () => {
  const squatter = createServer().listen(0, '127.0.0.1');
  await once(squatter, 'listening');
  onTestFinished(() => void squatter.close());
  vi.mocked(findFreePort).mockClear().mockResolvedValueOnce(squatter.address().port);

  const postgres = await start();

  expect(vi.mocked(findFreePort).mock.calls.length).toBeGreaterThan(1);
  expect(await query(postgres.url, 'select 1 as one')).toEqual([{ one: 1 }]);
});

test('quotes the server log when it cannot start, and leaves nothing', async () => {
  const temporary = useTemporaryFolder();

  await expect(start({ settings: { shared_buffers: 'plenty' } })).rejects.toMatchObject({
    name: 'MatchtreeError',
    message: expect.stringContaining('invalid value for parameter "shared_buffers": "plenty"'),
  });
  expect(readdirSync(temporary)).toEqual([]);
});

test('refuses a setting that would move the server', async () => {
  await expect(start({ settings: { Listen_Addresses: 'localhost' } })).rejects.toThrow(
    'Leave that setting out',
  );
});

test('names TMPDIR when that folder is missing', async () => {
  useTemporaryFolder(`${privateFolder()}/missing`);

  await expect(start()).rejects.toThrow(/missing.*Set TMPDIR/);
});

test('runs the installation that MATCHTREE_POSTGRES names, unless it is none or too old', async () => {
  const { folder } = await findPostgresPackage();
  const named = privateFolder();
  vi.stubEnv('MATCHTREE_POSTGRES', named);
  onTestFinished(() => void vi.unstubAllEnvs());
  await expect(start({})).rejects.toThrow(/MATCHTREE_POSTGRES is ".*", where bin\/postgres does not run/);

  mkdirSync(`${named}/bin`);
  writeFileSync(`${named}/bin/postgres`, '#!/bin/sh\necho "postgres (PostgreSQL) 15.4"', { mode: 0o755 });
  await expect(start({})).rejects.toThrow(/which has Postgres 15. .* 17 or later/);

  execFileSync('cp', ['-a', `${folder}/.`, named]);
  execFileSync('chmod', ['-R', 'a+rX', named]);
  expect(commandLineOf((await start({})).pid)).toContain(named);
});
