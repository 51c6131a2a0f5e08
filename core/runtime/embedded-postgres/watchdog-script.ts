/** Time for a last checkpoint. After it Postgres is made to quit, and recovers from its log when reopened. */
const QUIT_AFTER_MS = 60_000;

/** Postgres itself kills its children five seconds after being told to quit. */
export const KILL_AFTER_MS = QUIT_AFTER_MS + 10_000;

/**
 * The watchdog's program. It is text, because no sibling file can be run from both source and `dist/`.
 *
 * It reads orders from standard input, a line of JSON each, and runs one program at a time. It is that
 * program's parent, so there is no moment at which a process exists that it does not know of. When its input
 * closes, which the kernel sees to however we die, it stops the program and then removes the folders.
 */
export const WATCHDOG_SCRIPT = `
const { spawn } = require('node:child_process');
const { closeSync, constants, openSync, rmSync } = require('node:fs');
const { createInterface } = require('node:readline');

// Under a name of its own, it outlives a user who kills every process called node.
process.title = 'pg-watchdog';

const folders = [];
let child;
let closing = false;

function report(event) {
  process.stdout.write(JSON.stringify(event) + '\\n');
}

function ended(reason) {
  child = undefined;
  report({ kind: 'ended', reason });
  if (closing) finish();
}

function run({ file, args, env, account, logFile, inherited }) {
  const log = openSync(logFile, constants.O_WRONLY | constants.O_APPEND | constants.O_NOFOLLOW);
  const descriptors = inherited.map((path) => openSync(path, constants.O_RDONLY | constants.O_NOFOLLOW));
  const stdio = ['ignore', log, log, ...descriptors];
  child = spawn(file, args, { ...account, env, stdio, cwd: '/', detached: true });
  child.on('spawn', () => report({ kind: 'started', pid: child.pid }));
  child.on('error', (error) => ended(error.message));
  child.on('exit', (status, signal) => ended(signal ?? 'exit status ' + status));
  for (const descriptor of [log, ...descriptors]) closeSync(descriptor);
}

function obey(line) {
  if (closing) return;
  try {
    const order = JSON.parse(line);
    if (order.kind === 'remove') folders.push(order.folder);
    if (order.kind === 'run') run(order);
  } catch (error) {
    report({ kind: 'ended', reason: error.message });
  }
}

function close() {
  if (closing) return;
  closing = true;
  if (child === undefined) return finish();
  child.kill('SIGINT');
  setTimeout(() => child.kill('SIGQUIT'), ${QUIT_AFTER_MS});
  setTimeout(() => process.kill(-child.pid, 'SIGKILL'), ${KILL_AFTER_MS});
}

function finish() {
  for (const folder of folders) {
    try {
      rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    } catch {
      // There may be nobody left to tell, and the other folders can still go.
    }
  }
  process.exit();
}

process.stdout.on('error', () => {});
process.stdin.on('error', close);
for (const signal of ['SIGHUP', 'SIGINT', 'SIGTERM']) process.on(signal, close);
createInterface({ input: process.stdin }).on('line', obey).on('close', close).on('error', close);
`;
