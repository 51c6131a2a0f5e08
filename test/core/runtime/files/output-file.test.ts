import { execFileSync, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { readFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { withOutputFile } from '../../../../core/runtime/files/output-file.js';

let folder: string;
let path: string;

beforeEach(() => {
  folder = fs.mkdtempSync(join(tmpdir(), 'matchtree-output-'));
  path = join(folder, 'links.csv');
});

afterEach(() => fs.rmSync(folder, { recursive: true, force: true }));

/** Runs a script in a process of its own, for what concerns exits and standard output. */
function runScript(script: string) {
  const built = new URL('../../../../dist/core/runtime/files/output-file.js', import.meta.url);
  const program = `import { withOutputFile } from '${built.href}';\n${script}`;
  return spawnSync(process.execPath, ['--input-type=module', '--eval', program], {
    cwd: folder,
    encoding: 'utf8',
  });
}

describe('withOutputFile', () => {
  it('replaces a file only once the result is complete, and keeps its mode', async () => {
    fs.writeFileSync(path, 'old');
    fs.chmodSync(path, 0o660);

    const result = await withOutputFile(path, async (append) => {
      await append('é'.repeat(100_000));
      await append('end');
      expect(fs.readFileSync(path, 'utf8')).toBe('old');
      return 7;
    });

    expect(result).toBe(7);
    expect(fs.readFileSync(path, 'utf8')).toBe(`${'é'.repeat(100_000)}end`);
    expect(fs.statSync(path).mode & 0o777).toBe(0o660);
    expect(fs.readdirSync(folder)).toEqual(['links.csv']);
  });

  it('leaves the old file and nothing else after an error', async () => {
    fs.writeFileSync(path, 'old');
    const failing = withOutputFile(path, async (append) => {
      await append('new');
      throw new Error('The site went away.');
    });

    await expect(failing).rejects.toThrow('The site went away.');
    expect(fs.readFileSync(path, 'utf8')).toBe('old');
    expect(fs.readdirSync(folder)).toEqual(['links.csv']);
  });

  it('leaves nothing when the process exits midway', () => {
    const { status } = runScript(`await withOutputFile('links.csv', async () => process.exit(130));`);
    expect(status).toBe(130);
    expect(fs.readdirSync(folder)).toEqual([]);
  });

  it('writes through a symbolic link, whether or not its file exists yet', async () => {
    fs.symlinkSync('real.csv', path);
    for (const text of ['first', 'second']) {
      await withOutputFile(path, (append) => append(text));
      expect(fs.readFileSync(join(folder, 'real.csv'), 'utf8')).toBe(text);
    }
    expect(fs.lstatSync(path).isSymbolicLink()).toBe(true);
  });

  it('writes into a pipe and leaves it a pipe', async () => {
    execFileSync('mkfifo', [path]);
    const [text] = await Promise.all([
      readFile(path, 'utf8'),
      withOutputFile(path, (append) => append('a\n')),
    ]);

    expect(text).toBe('a\n');
    expect(fs.statSync(path).isFIFO()).toBe(true);
  });

  it.each(['undefined', '"/dev/stdout"'])(
    'has sent everything to standard output when %s is done',
    (target) => {
      const { stdout } = runScript(`
      await withOutputFile(${target}, (append) => append('x'.repeat(900_000)));
      process.exit(0);`);
      expect(stdout.length).toBe(900_000);
    },
  );

  it.each([
    ['a folder', '.', /names a folder/],
    ['a new folder', 'results/', /names a folder/],
    ['a path in a missing folder', 'missing/links.csv', /folder does not exist/],
  ])('refuses %s before any work is done', async (_, name, message) => {
    const write = vi.fn();
    await expect(withOutputFile(join(folder, name), write)).rejects.toMatchObject({
      code: 'bad-input',
      message: expect.stringMatching(message),
    });
    expect(write).not.toHaveBeenCalled();
  });

  it.skipIf(process.getuid?.() === 0)('refuses a read-only file', async () => {
    fs.writeFileSync(path, 'old', { mode: 0o444 });
    await expect(withOutputFile(path, vi.fn())).rejects.toThrow(/may not write/);
  });
});
