import { randomUUID } from 'node:crypto';
import { constants, rmSync, type Stats } from 'node:fs';
import { access, open, readlink, realpath, rename, stat, type FileHandle } from 'node:fs/promises';
import { dirname, isAbsolute, join, sep } from 'node:path';
import { badInput, MatchtreeError, messageOf, systemCodeOf } from '../errors.js';

type Append = (text: string) => Promise<void>;
type Write<Result> = (append: Append) => Promise<Result>;

/** Callers append a row at a time, and a system call for each would cost more than making the row. */
const BUFFERED_CHARACTERS = 64 * 1024;

/** Such a path may lead to a plain file, but one that the shell holds open and that must not be replaced. */
const OPEN_DESCRIPTOR = /^\/(dev\/fd|proc\/self\/fd)\/\d+$/;

/**
 * Runs `write` with a function that appends to the file, or to standard output if there is no path. A file
 * is replaced only by a complete result, and a path that cannot be written is refused before `write` starts.
 */
export async function withOutputFile<Result>(
  path: string | undefined,
  write: Write<Result>,
): Promise<Result> {
  if (path === undefined || path === '/dev/stdout') {
    return writeToStream(process.stdout, write);
  }
  if (path === '/dev/stderr') {
    return writeToStream(process.stderr, write);
  }

  const existing = await refusingPath(path, () => statIfPresent(path));
  if (path === '' || path.endsWith(sep) || existing?.isDirectory() === true) {
    throw badInput(`${path}: this names a folder. Add the name of the file to write.`);
  }
  if (existing !== undefined && (!existing.isFile() || OPEN_DESCRIPTOR.test(path))) {
    return writeDirectly(path, write);
  }
  return writeAndReplace(path, existing, write);
}

async function writeToStream<Result>(stream: NodeJS.WriteStream, write: Write<Result>): Promise<Result> {
  // A failed write rejects its append. The stream also emits the error, which unheard would end the process.
  const ignore = (): void => undefined;
  stream.on('error', ignore);

  const result = await write(
    (text) =>
      new Promise((resolve, reject) => {
        stream.write(text, (error) => (error ? reject(error) : resolve()));
      }),
  );

  // After a failure the listener stays, as the event may be still to come.
  stream.off('error', ignore);
  return result;
}

async function writeDirectly<Result>(path: string, write: Write<Result>): Promise<Result> {
  const file = await refusingPath(path, () => open(path, 'a'));
  try {
    return await writeBuffered(path, file, write);
  } finally {
    await file.close();
  }
}

async function writeAndReplace<Result>(
  path: string,
  existing: Stats | undefined,
  write: Write<Result>,
): Promise<Result> {
  const target = await refusingPath(path, () => followLinks(path));
  if (existing !== undefined) {
    // A rename needs no permission on the file, and would replace one that its owner made read-only.
    await refusingPath(path, () => access(target, constants.W_OK));
  }

  const folder = await refusingPath(path, () => realpath(dirname(target)));
  const temporary = join(folder, `.matchtree-${randomUUID()}.tmp`);
  const mode = existing === undefined ? 0o666 : existing.mode & 0o777;
  const file = await refusingPath(path, () => open(temporary, 'wx', mode));
  const removeTemporary = (): void => rmSync(temporary, { force: true });
  process.on('exit', removeTemporary);

  try {
    const result = await writeBuffered(path, file, write);
    await reportingFailure(path, async () => {
      // The umask may have narrowed the mode. Some file systems refuse any change, so ask only if it did.
      if (existing !== undefined && ((await file.stat()).mode & 0o777) !== mode) {
        await file.chmod(mode);
      }
      await file.sync();
      await file.close();
      await rename(temporary, target);
    });
    return result;
  } finally {
    removeTemporary();
    process.off('exit', removeTemporary);
    await file.close();
  }
}

async function writeBuffered<Result>(path: string, file: FileHandle, write: Write<Result>): Promise<Result> {
  let buffered = '';
  let written = Promise.resolve();

  // Chained, so that text keeps its order even if appends overlap, and no write follows a failed one.
  const flush = (): Promise<void> => {
    const text = buffered;
    buffered = '';
    written = written.then(() => reportingFailure(path, () => file.writeFile(text)));
    return written;
  };

  const result = await write((text) => {
    buffered += text;
    return buffered.length < BUFFERED_CHARACTERS ? written : flush();
  });
  await flush();
  return result;
}

async function statIfPresent(path: string): Promise<Stats | undefined> {
  try {
    return await stat(path);
  } catch (error) {
    if (systemCodeOf(error) === 'ENOENT') {
      return undefined;
    }
    throw error;
  }
}

/** Unlike `realpath`, follows a link to a file that does not exist yet. A loop has already failed `stat`. */
async function followLinks(path: string): Promise<string> {
  const link = await readlink(path).catch(() => undefined);
  if (link === undefined) {
    return path;
  }
  return followLinks(isAbsolute(link) ? link : join(await realpath(dirname(path)), link));
}

async function refusingPath<Result>(path: string, action: () => Promise<Result>): Promise<Result> {
  try {
    return await action();
  } catch (error) {
    const code = systemCodeOf(error);
    if (code === 'ENOENT' || code === 'ENOTDIR') {
      throw badInput(`${path}: its folder does not exist. Create the folder, or choose another path.`, error);
    }
    if (code === 'EACCES' || code === 'EPERM' || code === 'EROFS') {
      throw badInput(
        `${path}: you may not write this file or its folder. Check their permissions, or choose another path.`,
        error,
      );
    }
    throw badInput(`${path}: cannot write here (${messageOf(error)}). Choose another path.`, error);
  }
}

async function reportingFailure(path: string, action: () => Promise<void>): Promise<void> {
  try {
    await action();
  } catch (error) {
    throw new MatchtreeError('failure', `${path}: writing failed (${messageOf(error)}).`, { cause: error });
  }
}
