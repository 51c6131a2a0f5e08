import { randomUUID } from 'node:crypto';
import { chmodSync, constants, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { access, open, realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { badInput, messageOf, systemCodeOf } from '../errors.js';

const PRIVATE_FOLDER = 0o700;
const PRIVATE_FILE = 0o600;
const PUBLIC_FILE = 0o644;

export interface NewFile {
  readonly name: string;
  readonly text: string;
  readonly isSecret: boolean;
}

/**
 * Makes a folder of keys and settings, whole or not at all. `prepare` runs once the files are known to be
 * writable and before any is written, so however long it takes and however it ends, nothing is left half made.
 */
export async function createPrivateFolder(
  directory: string,
  files: readonly NewFile[],
  prepare?: () => Promise<void>,
): Promise<void> {
  const made: string[] = [];
  const undo = (): void => made.splice(0).forEach((path) => rmSync(path, { recursive: true, force: true }));
  const refusing = async (action: () => unknown): Promise<void> => {
    try {
      await action();
    } catch (error) {
      throw badInput(
        `${directory}: this folder cannot be set up (${messageOf(error)}). Choose another.`,
        error,
      );
    }
  };

  let isNew = false;
  await refusing(async () => {
    mkdirSync(dirname(directory), { recursive: true });
    isNew = mkdirSync(directory, { recursive: true, mode: PRIVATE_FOLDER }) !== undefined;
    await access(directory, constants.W_OK);
  });
  const giveUp = (): void => {
    undo();
    if (isNew && readdirSync(directory).length === 0) {
      rmSync(directory, { recursive: true });
    }
  };
  process.on('exit', giveUp);
  try {
    const present = readdirSync(directory);
    const taken = files.find(({ name }) => present.includes(name));
    if (taken !== undefined) {
      throw badInput(
        `${join(directory, taken.name)} exists, and is never overwritten. Choose another folder.`,
      );
    }
    await prepare?.();
    await refusing(() => {
      chmodSync(directory, PRIVATE_FOLDER);
      for (const { name, text, isSecret } of files) {
        const path = join(directory, name);
        writeFileSync(path, '', { flag: 'wx', mode: isSecret ? PRIVATE_FILE : PUBLIC_FILE });
        made.push(path);
        writeFileSync(path, text, { flush: true });
      }
    });
  } catch (error) {
    giveUp();
    throw error;
  } finally {
    process.off('exit', giveUp);
  }
}

/**
 * A reader sees the old text or the new, and the new survives a power cut. The owner and mode stay, or an edit
 * made as root would lock the service's own user out.
 */
export async function replaceFile(path: string, text: string): Promise<void> {
  let temporary: string | undefined;
  try {
    const target = await realpath(path);
    const { mode, uid, gid } = await stat(target);
    temporary = join(dirname(target), `.matchtree-${randomUUID()}.tmp`);
    const file = await open(temporary, 'wx', PRIVATE_FILE);
    try {
      await file.writeFile(text);
      await file.chown(uid, gid).catch(unlessForbidden);
      await file.chmod(mode & 0o777);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, target);
    const folder = await open(dirname(target));
    await folder.sync().finally(() => folder.close());
  } catch (error) {
    if (temporary !== undefined) {
      await rm(temporary, { force: true });
    }
    throw badInput(
      `${path} cannot be replaced (${messageOf(error)}). Check its folder's permissions.`,
      error,
    );
  }
}

/** Only root may give a file away. */
function unlessForbidden(error: unknown): void {
  if (systemCodeOf(error) !== 'EPERM') {
    throw error;
  }
}

/** The mode in octal, if it lets in anyone but the owner. */
export async function looseModeOf(path: string): Promise<string | undefined> {
  const { mode } = await stat(path);
  return (mode & 0o077) === 0 ? undefined : (mode & 0o777).toString(8);
}
