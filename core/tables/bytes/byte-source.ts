import { createReadStream, type Stats } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { badInput, messageOf, systemCodeOf, type MatchtreeError } from '../../runtime/errors.js';
import { Spool } from './spool.js';

/** Small enough that the rows of one chunk die young, which is cheap for the garbage collector. */
const CHUNK_BYTES = 64 * 1024;

/** The bytes of a user's file, which can be read any number of times. */
export interface ByteSource {
  readonly path: string;
  readonly size: number;
  /** The size before any decompression, by which the limit on expansion is set. */
  readonly storedSize: number;
  /** From `start` up to `end`; the whole file by default. */
  chunks(start?: number, end?: number): AsyncIterable<Buffer>;
}

export async function openByteSource(path: string): Promise<ByteSource> {
  const stats = await stat(path).catch((error: unknown) => {
    throw unreadable(path, error);
  });

  if (stats.isDirectory()) {
    throw badInput(`${path}: this is a folder. Name the file inside it that holds the table.`);
  }
  if (stats.isFile()) {
    const { size } = stats;
    return {
      path,
      size,
      storedSize: size,
      chunks: (start = 0, end = size) => readUnchangedFile(path, stats, start, end),
    };
  }
  if (stats.isFIFO() || stats.isSocket()) {
    // A pipe gives its bytes once. Standard input may be a socket, which cannot be opened by name.
    return spoolBytes(path, path === '/dev/stdin' ? process.stdin : readPipe(path));
  }
  throw badInput(`${path}: this is a device. Name a file or a pipe that holds the table.`);
}

/** Keeps bytes that can be had only once, or only at a cost. */
export async function spoolBytes(
  path: string,
  bytes: AsyncIterable<Buffer>,
  storedSize?: number,
): Promise<ByteSource> {
  const spool = new Spool(path);
  await spool.fill(async () => {
    for await (const chunk of bytes) {
      spool.append(chunk);
    }
  });

  const { size } = spool;
  return {
    path,
    size,
    storedSize: storedSize ?? size,
    chunks: (start = 0, end = size) =>
      readChunks((position, length) => spool.read(position, length), start, end),
  };
}

/** Fewer bytes come back if the file ends first. */
export async function readBytes(source: ByteSource, start: number, end: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of source.chunks(start, end)) {
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Enough of a file to tell its format and its byte order. */
export function readFirstBytes(source: ByteSource): Promise<Buffer> {
  return readBytes(source, 0, CHUNK_BYTES);
}

/** What one pass has checked, such as that ids are unique, must still hold in the next. */
async function* readUnchangedFile(
  path: string,
  original: Stats,
  start: number,
  end: number,
): AsyncGenerator<Buffer> {
  const file = await open(path).catch((error: unknown) => {
    throw unreadable(path, error);
  });

  try {
    assertUnchanged(path, original, await file.stat());
    yield* readChunks(
      async (position, length) => {
        const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, position);
        return buffer.subarray(0, bytesRead);
      },
      start,
      end,
    );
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

async function* readPipe(path: string): AsyncGenerator<Buffer> {
  const pipe: AsyncIterable<Buffer> = createReadStream(path);
  try {
    yield* pipe;
  } catch (error) {
    throw unreadable(path, error);
  }
}

async function* readChunks(
  read: (position: number, length: number) => Promise<Buffer>,
  start: number,
  end: number,
): AsyncGenerator<Buffer> {
  let position = start;
  while (position < end) {
    const chunk = await read(position, Math.min(CHUNK_BYTES, end - position));
    if (chunk.length === 0) {
      return;
    }
    position += chunk.length;
    yield chunk;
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
