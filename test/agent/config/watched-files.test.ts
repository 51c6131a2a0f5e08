import { renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { WatchedFiles } from '../../../agent/config/watched-files.js';
import { workspace } from '../../support/command.js';

const disk = vi.hoisted(() => ({ isClockStuck: false, reads: 0 }));

// Stands in for a file system whose timestamps are too coarse to tell two edits apart.
vi.mock('node:fs', async (original) => {
  const fs = await original<typeof import('node:fs')>();
  return {
    ...fs,
    statSync: (...args) =>
      Object.assign(fs.statSync(...args), disk.isClockStuck && { mtimeNs: 0n, ctimeNs: 0n }),
    readFileSync: (...args) => (disk.reads++, fs.readFileSync(...args)),
  };
});

function watching({ isClockStuck = false, isSettled = true } = {}) {
  disk.isClockStuck = isClockStuck;
  vi.useFakeTimers({ toFake: ['performance'] });
  onTestFinished(() => void vi.useRealTimers());
  const { folder, write } = workspace({ first: 'one', second: 'two' });
  const path = (name) => join(folder, name);
  symlinkSync('first', path('link'));
  const files = new WatchedFiles();
  expect(files.read(path('link'))).toBe('one');
  vi.advanceTimersByTime(isSettled ? 3000 : 0);
  expect(files.haveChanged()).toBe(false);
  return { files, path, write };
}

it.each([
  ['replaced', ({ path }) => renameSync(path('second'), path('first'))],
  ['removed', ({ path }) => rmSync(path('first'))],
  [
    'linked elsewhere',
    ({ path }) => {
      symlinkSync('second', path('next'));
      renameSync(path('next'), path('link'));
    },
  ],
])('sees that a file was %s, whatever its timestamps say', (_, change) => {
  const watched = watching({ isClockStuck: true });
  change(watched);
  expect(watched.files.haveChanged()).toBe(true);
});

it('sees a second edit of the same length within one tick, however much later it looks', () => {
  const { files, write } = watching({ isClockStuck: true, isSettled: false });
  write('first', 'uno');
  vi.advanceTimersByTime(60_000);
  expect(files.haveChanged()).toBe(true);
});

it('does not read a settled file again, nor count the same text saved again as a change', () => {
  const { files, write } = watching();
  const reads = disk.reads;
  expect(files.haveChanged()).toBe(false);
  expect(disk.reads).toBe(reads);
  write('first', 'one');
  expect(files.haveChanged()).toBe(false);
});
