import { randomUUID } from 'node:crypto';
import { appendFileSync, closeSync, createReadStream, openSync, read, unlinkSync, type Stats } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { badInput, MatchtreeError, messageOf, systemCodeOf } from '../runtime/errors.js';

/** Small enough that the rows of one chunk die young, which is cheap for the garbage collector. */
const CHUNK_BYTES = 64 * 1024;

const readAt = promisify(read);

/** The bytes of a user's file, which can be read any number of times. */
export interface ByteSource {
  readonly path: string;
  readonly size: number;
  chunks(): AsyncIterable<Buffer>;
}

export async function openByteSource(path: string): Promise<ByteSource> {
  const stats = await stat(path).catch((error: unknown) => {
    throw unreadable(path, error);
  });

  if (stats.isDirectory()) {
    throw badInput(`${path}: this is a folder. Name the file inside it that holds the table.`);
  }
  if (stats.isFile()) {
    return { path, size: stats.size, chunks: () => readUnchangedFile(path, stats) };
  }
  if (stats.isFIFO() || stats.isSocket()) {
    return spoolPipe(path);
  }
  throw badInput(`${path}: this is a device. Name a file or a pipe that holds the table.`);
}

/** What one pass has checked, such as that ids are unique, must still hold in the next. */
async function* readUnchangedFile(path: string, original: Stats): AsyncGenerator<Buffer> {
  const file = await open(path).catch((error: unknown) => {
    throw unreadable(path, error);
  });

  try {
    assertUnchanged(path, original, await file.stat());
    yield* readChunks(file.fd);
    assertUnchanged(path, original, await file.stat());
  } finally {
    await file.close();
  }
}

function assertUnchanged(path: string, original: Stats, current: Stats): void {
  if (current.size !== original.size || current.mtimeMs !== original.mtimeMs) {
    throw badInput(`${path}: the file changed while it was being read. Run again once it is complete.`);
  }
}

/**
 * A pipe gives its bytes once, so they are copied to a temporary file. That file has no name, and lasts as
 * long as the process: however the process ends, no copy of the records is left behind.
 */
async function spoolPipe(path: string): Promise<ByteSource> {
  let descriptor: number | undefined;
  try {
    const spoolPath = join(tmpdir(), `matchtree-${randomUUID()}`);
    const spool = openSync(spoolPath, 'wx+', 0o600);
    descriptor = spool;
    unlinkSync(spoolPath);

    // Standard input may be a socket, which cannot be opened by name.
    const pipe: AsyncIterable<Buffer> = path === '/dev/stdin' ? process.stdin : createReadStream(path);
    let size = 0;
    for await (const chunk of pipe) {
      appendFileSync(spool, chunk);
      size += chunk.length;
    }
    return { path, size, chunks: () => readChunks(spool) };
  } catch (error) {
    if (descriptor !== undefined) {
      closeSync(descriptor);
    }
    throw new MatchtreeError(
      'failure',
      `${path}: cannot copy this pipe to ${tmpdir()} (${messageOf(error)}). Save it to a file, or set TMPDIR.`,
      { cause: error },
    );
  }
}

async function* readChunks(descriptor: number): AsyncGenerator<Buffer> {
  let position = 0;
  for (;;) {
    const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
    const { bytesRead } = await readAt(descriptor, buffer, 0, CHUNK_BYTES, position);
    if (bytesRead === 0) {
      return;
    }
    position += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}

function unreadable(path: string, error: unknown): MatchtreeError {
  const code = systemCodeOf(error);
  if (code === 'ENOENT' || code === 'ENOTDIR') {
    return badInput(`${path}: there is no such file. Check the path.`, error);
  }
  if (code === 'EACCES' || code === 'EPERM') {
    return badInput(`${path}: you may not read this file. Check its permissions.`, error);
  }
  return badInput(`${path}: cannot read this file (${messageOf(error)}). Check the path.`, error);
}
