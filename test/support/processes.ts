// Reads /proc rather than running `ps`, which a bare machine lacks.
import { readdirSync, readFileSync } from 'node:fs';
import { expect, vi } from 'vitest';

/** Empty if the process has gone meanwhile. */
function readAbout(pid: number, file: string) {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}

function liveProcesses() {
  const pids = readdirSync('/proc').map(Number).filter(Number.isInteger);
  return pids.flatMap((pid) => {
    const [, state, parent] = /^.*\) (\S) (\d+)/s.exec(readAbout(pid, 'stat')) ?? [];
    return state === undefined || state === 'Z' ? [] : { pid, parent: Number(parent) };
  });
}

export function commandLineOf(pid: number) {
  return readAbout(pid, 'cmdline').replaceAll('\0', ' ').trim();
}

export function uidOf(pid: number) {
  return Number(/^Uid:\s+(\d+)/m.exec(readAbout(pid, 'status'))[1]);
}

/** Parents come before their children. */
export function descendantsOf(ancestor, processes = liveProcesses()) {
  const children = processes.filter(({ parent }) => parent === ancestor);
  return children.flatMap(({ pid }) => [pid, ...descendantsOf(pid, processes)]);
}

export function parentOf(child) {
  return liveProcesses().find(({ pid }) => pid === child).parent;
}

export function survivorsOf(pids) {
  return liveProcesses().filter(({ pid }) => pids.includes(pid));
}

export function until(check) {
  return vi.waitFor(check, { timeout: 90_000, interval: 20 });
}

export function untilGone(pids) {
  return until(() => expect(survivorsOf(pids)).toEqual([]));
}

/** Kills each process outright, as a power cut would. */
export function killAll(pids) {
  for (const pid of pids) {
    try {
      process.kill(pid, 'SIGKILL');
    } catch (error) {
      expect(error.code).toBe('ESRCH');
    }
  }
}
