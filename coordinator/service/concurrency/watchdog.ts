import { Worker } from 'node:worker_threads';

/** On a thread of its own, since work that spins never yields. A heap limit would not count buffers. */
const WATCHDOG = `
  const { parent, mostBytes } = require('node:worker_threads').workerData;
  setInterval(() => {
    if (process.ppid !== parent || process.memoryUsage.rss() > mostBytes) {
      process.kill(process.pid, 'SIGKILL');
    }
  }, 100);`;

/** Ends a child process that outlives its parent or its memory. Its arguments are the parent's id and the bytes. */
export function startWatchdog(): void {
  const [parent, mostBytes] = process.argv.slice(2).map(Number);
  new Worker(WATCHDOG, { eval: true, workerData: { parent, mostBytes } }).unref();
}
