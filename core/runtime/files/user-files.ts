import { mkdir, readFile, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { badInput, messageOf, systemCodeOf } from '../errors.js';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'does not exist. Check the path',
  EISDIR: 'is a folder. Name the file inside it',
  EACCES: 'may not be read by this user. Check its permissions',
};

/** A small text file, such as a model. */
export async function readTextFile(path: string, description: string): Promise<string> {
  let bytes: Buffer;
  try {
    bytes = await readFile(path);
  } catch (error) {
    throw badInput(`${path}: the ${description} ${whyUnreadable(error)}.`, error);
  }
  return decodeTextFile(path, description, bytes);
}

/** The cause and the remedy, to follow the file's name in a sentence. */
export function whyUnreadable(error: unknown): string {
  return CAUSES[systemCodeOf(error) ?? ''] ?? `cannot be read: ${messageOf(error)}`;
}

/** UTF-8, or UTF-16 with the mark that Windows editors write. */
export function decodeTextFile(path: string, description: string, bytes: Buffer): string {
  const mark = bytes.subarray(0, 2).toString('hex');
  const encoding = mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).replace(/\r\n?/g, '\n');
  } catch (error) {
    const line = new TextDecoder(encoding).decode(bytes).split('\ufffd')[0]?.split('\n').length ?? 1;
    throw badInput(`${path}:${line}: the ${description} is not UTF-8 text. Save it again as UTF-8.`, error);
  }
}

/** Refuses an output that would replace an input or another output. Both are given by the flag that names them. */
export async function checkOutputsAreSeparate(
  outputs: Readonly<Record<string, string | undefined>>,
  inputs: Readonly<Record<string, string | undefined>>,
): Promise<void> {
  const taken = new Map<string | undefined, string>();
  for (const [flag, path] of Object.entries(inputs)) {
    taken.set(await identityOf(path), flag);
  }
  for (const [flag, path] of Object.entries(outputs)) {
    const identity = await identityOf(path);
    const other = taken.get(identity);
    if (identity !== undefined && other !== undefined) {
      throw badInput(
        `${path ?? ''}: ${flag} would overwrite the file given as ${other}. Choose another name.`,
      );
    }
    taken.set(identity, flag);
  }
}

/** The same for every name of one file. Undefined for a device or a pipe, which is never replaced. */
async function identityOf(path: string | undefined): Promise<string | undefined> {
  if (path === undefined) {
    return undefined;
  }
  const status = await stat(path).catch(() => undefined);
  if (status === undefined) {
    return resolve(path);
  }
  return status.isFile() ? `${status.dev}:${status.ino}` : undefined;
}

/** Makes a folder that the user named, and those above it, unless it is there already. */
export async function makeFolder(path: string, mode?: number): Promise<void> {
  try {
    await mkdir(path, { recursive: true, mode });
  } catch (error) {
    const isFile = ['EEXIST', 'ENOTDIR'].includes(systemCodeOf(error) ?? '');
    const cause = isFile ? 'a file is in the way' : messageOf(error);
    throw badInput(`${path}: this folder cannot be made: ${cause}. Choose another.`, error);
  }
}
