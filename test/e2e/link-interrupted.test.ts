import { describe, expect, it } from 'vitest';
import { workspace } from '../support/command.js';
import { commandLineOf, descendantsOf, until, untilGone } from '../support/processes.js';
import { filesOf, LINK } from './worked-model.js';

const EARLIER_LINKS = 'earlier links\n';
const FILE_NAMES = ['left.csv', 'links.csv', 'model.yaml', 'right.csv'];

function rowsOfJones(count: number) {
  return ['surname,birth_date', ...Array(count).fill('Jones,1980-02-01')];
}

/** Starts a run of ten million links, and returns once it has written the first of them. */
async function startLongRun() {
  const files = workspace({ ...filesOf(rowsOfJones(100_000), rowsOfJones(100)), 'links.csv': EARLIER_LINKS });
  const run = files.start([...LINK, '--out', 'links.csv']);
  const writing = until(() => {
    const unfinished = files.list().filter((name) => !FILE_NAMES.includes(name));
    expect(unfinished.map(files.read).join('')).toContain('1,1,match');
  });
  await Promise.race([writing, run.ended.then(({ stderr }) => expect.fail(`It ended early: ${stderr}`))]);

  const processes = descendantsOf(run.pid);
  const commandLines = processes.map((pid) => [pid, commandLineOf(pid)]);
  const running = (program: RegExp) => commandLines.find(([, line]) => program.test(line))?.[0];
  const agent = running(/agent-main/);
  expect([agent, running(/postgres: /)]).toEqual([expect.any(Number), expect.any(Number)]);
  return { ...run, files, processes, agent };
}

describe('matchtree link, part of the way through', () => {
  it('keeps an existing --out and leaves nothing behind after Ctrl-C', async () => {
    const { pid, ended, files, processes } = await startLongRun();
    process.kill(-pid, 'SIGINT');

    expect(await ended).toMatchObject({
      status: 130,
      stderr: expect.stringMatching(/^The links give the rows .*\n$/),
    });
    expect(files.read('links.csv')).toBe(EARLIER_LINKS);
    expect(files.list()).toEqual(FILE_NAMES);
    await untilGone(processes);
  });

  it('exits with 3 and keeps an existing --out when the agent dies', async () => {
    const { agent, ended, files, processes } = await startLongRun();
    process.kill(agent, 'SIGKILL');

    expect(await ended).toMatchObject({
      status: 3,
      stderr: expect.stringContaining('The answer from right.csv is incomplete'),
    });
    expect(files.read('links.csv')).toBe(EARLIER_LINKS);
    expect(files.list()).toEqual(FILE_NAMES);
    await untilGone(processes);
  });

  it('leaves no agent or Postgres running when it is killed outright', async () => {
    const { pid, ended, files, processes } = await startLongRun();
    process.kill(pid, 'SIGKILL');

    await untilGone(processes);
    expect(await ended).toMatchObject({ signal: 'SIGKILL' });
    expect(files.read('links.csv')).toBe(EARLIER_LINKS);
  });
});
