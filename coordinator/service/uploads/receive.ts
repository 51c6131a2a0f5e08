import { randomUUID } from 'node:crypto';
import { type FileHandle, open, unlink } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Cleanup, withCleanup } from '../../../core/runtime/cleanup.js';
import { badInput, MatchtreeError } from '../../../core/runtime/errors.js';
import type { Upload, UploadQuery } from '../../api/schemas/jobs.js';
import { HttpProblem } from '../http-problem.js';
import type { Service } from '../service.js';
import { withoutFlags } from './api-words.js';
import { MOST_READER_BYTES, runReader, secondsFor } from './reader.js';
import type { Slots } from '../concurrency/slots.js';
import { storeUpload } from './stored-upload.js';

/** How many times the largest upload a file's rows may take in the database. */
export const MOST_EXPANSION = 10;

const LARGER_FILES = 'Split it, or ask an administrator to raise "service.uploadMegabytes".';

/** The file arrives in full before it takes one of the `readers`, so a slow sender holds none. */
export function receiveUpload(
  { pool, settings }: Service,
  readers: Slots,
  owner: string,
  { name, ...options }: UploadQuery,
  body: IncomingMessage,
): Promise<Upload> {
  return withCleanup(async (cleanup) => {
    const file = await openNameless(cleanup);
    const bytes = await copyBody(body, file, name, settings.uploadBytes);

    return readers.lend(owner, async () => {
      const id = randomUUID();
      const parsedRows = await openNameless(cleanup);
      const { chunks, ...parsed } = await runReader(
        { kind: 'parse', id, name, options, mostParsedBytes: settings.uploadBytes * MOST_EXPANSION },
        { seconds: secondsFor(bytes), mostBytes: MOST_READER_BYTES, files: [file.fd, parsedRows.fd] },
      ).catch((error: unknown) => {
        const isTooLarge = error instanceof MatchtreeError && error.code === 'limit';
        throw isTooLarge ? new HttpProblem(413, `${error.message} ${LARGER_FILES}`) : error;
      });
      const upload = { ...parsed, id, name, notices: parsed.notices.map(withoutFlags) };
      const lines = parsedRows.createReadStream({ start: 0, encoding: 'utf8' });
      await storeUpload(pool, owner, { ...upload, chunks }, lines);
      return upload;
    });
  });
}

/** However the process ends, a file without a name leaves nothing behind. */
async function openNameless(cleanup: Cleanup): Promise<FileHandle> {
  const path = join(tmpdir(), `matchtree-${randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  cleanup.add(() => file.close());
  await unlink(path);
  return file;
}

async function copyBody(
  body: IncomingMessage,
  file: FileHandle,
  name: string,
  most: number,
): Promise<number> {
  const requireWithinLimit = (bytes: number): void => {
    if (bytes > most) {
      throw new HttpProblem(413, `${name}: the file is larger than ${most / 1_000_000} MB. ${LARGER_FILES}`);
    }
  };
  let bytes = 0;
  try {
    requireWithinLimit(Number(body.headers['content-length'] ?? 0));
    const chunks: AsyncIterable<Buffer> = body.iterator({ destroyOnReturn: false });
    for await (const chunk of chunks) {
      requireWithinLimit((bytes += chunk.length));
      await file.appendFile(chunk);
    }
    return bytes;
  } catch (error) {
    // A browser shows no answer until it has sent everything.
    body.resume();
    throw body.errored === null
      ? error
      : badInput(`${name}: the upload was cut short. Send it again.`, error);
  }
}
