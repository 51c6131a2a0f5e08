import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

import { expect, test } from 'vitest';

import { descendantsOf, killAll, parentOf, until, untilGone } from '../../support/processes.js';
import { privateFolder, query, start, startRun } from './embedded-postgres-fixtures.js';

function untilInitdbIsUnderWay(findDirectory) {
  return until(() => {
    const directory = findDirectory();
    const draft = readdirSync(directory).find((name) => name.startsWith('matchtree-initdb-'));
    expect(existsSync(join(directory, draft, 'global/pg_control'))).toBe(true);
  });
}

test.each([
  ['SIGKILL to the run', (run) => process.kill(run.pid, 'SIGKILL')],
  ['SIGKILL to its process group', (run) => process.kill(-run.pid, 'SIGKILL')],
  ['SIGHUP to its process group', (run) => process.kill(-run.pid, 'SIGHUP')],
  ['SIGINT to its process group', (run) => process.kill(-run.pid, 'SIGINT')],
])('leaves no process or folder after %s', async (_, kill) => {
  const temporary = privateFolder();
  const run = startRun({}, { env: { TMPDIR: temporary } });
  const { pid } = await run.started();
  const processes = descendantsOf(run.pid);
  expect(processes).toContain(pid);

  kill(run);

  await untilGone(processes);
  expect(readdirSync(temporary)).toEqual([]);
});

test('leaves no process or folder when killed in the middle of initdb', async () => {
  const temporary = privateFolder();
  const run = startRun({}, { env: { TMPDIR: temporary } });
  await untilInitdbIsUnderWay(() => {
    const name = readdirSync(temporary).find((entry) => entry.startsWith('matchtree-postgres-'));
    return join(temporary, name);
  });
  const processes = descendantsOf(run.pid);

  process.kill(-run.pid, 'SIGKILL');

  await untilGone(processes);
  expect(readdirSync(temporary)).toEqual([]);
});

test('reopens a directory after a half-finished initdb, and keeps its data through each kind of crash', async () => {
  const dataDirectory = privateFolder();
  const halfFinished = startRun({ dataDirectory });
  await untilInitdbIsUnderWay(() => dataDirectory);
  killAll([halfFinished.pid, ...descendantsOf(halfFinished.pid)]);

  const killed = startRun({ dataDirectory });
  await query((await killed.started()).url, "create table people as select 'Ada' as name");
  process.kill(killed.pid, 'SIGKILL');

  const straightAfter = await start({ dataDirectory });
  await query(straightAfter.url, "insert into people values ('Grace')");
  process.kill(parentOf(straightAfter.pid), 'SIGKILL');
  await untilGone([straightAfter.pid]);
  await straightAfter.stop();

  const powerCut = startRun({ dataDirectory });
  await query((await powerCut.started()).url, "insert into people values ('Mary')");
  killAll([powerCut.pid, ...descendantsOf(powerCut.pid)]);

  const last = await start({ dataDirectory });
  expect(await query(last.url, 'select name from people order by name')).toEqual([
    { name: 'Ada' },
    { name: 'Grace' },
    { name: 'Mary' },
  ]);
  await last.stop();
  expect(readdirSync(dataDirectory).sort()).toEqual([
    'matchtree-cluster',
    'matchtree-password',
    'matchtree-postgres.log',
  ]);
});

test('waits for the server of a killed run that is slow to stop', async () => {
  const dataDirectory = privateFolder();
  const killed = startRun({ dataDirectory });
  const { url } = await killed.started();
  await query(url, "create table people as select 'Ada' as name");
  const [{ pid }] = await query(url, "select pid from pg_stat_activity where backend_type = 'checkpointer'");

  process.kill(pid, 'SIGSTOP');
  process.kill(killed.pid, 'SIGKILL');
  const reopening = start({ dataDirectory });
  setTimeout(() => process.kill(pid, 'SIGCONT'), 700);

  expect(await query((await reopening).url, 'select name from people')).toEqual([{ name: 'Ada' }]);
});
