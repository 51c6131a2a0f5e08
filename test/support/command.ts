import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'csv-parse/sync';
import { expect, onTestFinished } from 'vitest';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** A folder of files in which to run the built command. It is removed when the test ends. */
export function workspace(files: Record<string, string | Buffer> = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'matchtree-command-'));
  // Under root, Postgres runs as another user, who must be able to reach a data directory in here.
  chmodSync(folder, 0o755);
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));

  const write = (name: string, content: string | Buffer) => writeFileSync(join(folder, name), content);
  const read = (name: string) => readFileSync(join(folder, name), 'utf8');
  Object.entries(files).forEach(([name, content]) => write(name, content));

  const start = (args: string[], env = {}) => launch(process.execPath, [MAIN, ...args], folder, env);
  const run = (args: string[], env = {}) => start(args, env).ended;

  return {
    folder,
    write,
    read,
    list: () => readdirSync(folder).sort(),
    start,
    run,
    async succeed(args: string[], env = {}) {
      const result = await run(args, env);
      expect(result.status, result.stderr).toBe(0);
      return result;
    },
    /** Both streams go to a pseudo-terminal, and come back as `stdout`. */
    runOnTerminal(args: string[]) {
      const words = [process.execPath, MAIN, ...args];
      const line = words.map((word) => `'${word.replaceAll("'", `'\\''`)}'`).join(' ');
      const scriptArgs =
        process.platform === 'linux' ? ['-qec', line, '/dev/null'] : ['-q', '/dev/null', ...words];
      return launch('script', scriptArgs, folder, {}).ended;
    },
  };
}

export function recordsOf(csv: string): Record<string, string>[] {
  return parse(csv, { columns: true });
}

/** Each link of the output as "left right decision". */
export function linksIn(csv: string) {
  return recordsOf(csv).map((link) => `${link.left_id} ${link.right_id} ${link.decision}`);
}

function launch(program: string, args: string[], cwd: string, env: Record<string, string>) {
  // A process group of its own, as a shell would give it, so that a test can press Ctrl-C.
  const child = spawn(program, args, {
    cwd,
    env: { ...process.env, ...env },
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const ended = once(child, 'close').then(([status, signal]) => ({ status, signal, ...output }));

  onTestFinished(async () => {
    child.kill();
    await ended;
  });
  return { pid: child.pid, ended };
}
