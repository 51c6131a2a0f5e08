import { createHash, randomUUID } from 'node:crypto';
import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../../core/runtime/errors.js';
import { makeFolder } from '../../../core/runtime/files/user-files.js';
import type { FeatureCache } from '../supervised/train-options.js';

const CHECK_BYTES = 32;

/** Entries derive from personal data. */
const PRIVATE_FOLDER = 0o700;
const PRIVATE_FILE = 0o600;

/**
 * A file for each entry: a digest of its key and value, then the value. One that is cut short or altered counts
 * as absent. Entries appear by renaming, so runs may share a folder. Failing to write costs only time.
 */
export async function openFeatureCache(
  folder: string,
  warn: (message: string) => void,
): Promise<FeatureCache> {
  await makeFolder(folder, PRIVATE_FOLDER);
  const pathOf = (key: string): string =>
    join(folder, `${createHash('sha256').update(key).digest('hex')}.feature`);
  let isWritable = true;

  return {
    read(key) {
      const bytes = contentOf(pathOf(key));
      const value = bytes.subarray(CHECK_BYTES);
      // A copy starts its own buffer, so that it can be viewed as numbers of any width.
      return checkOf(key, value).equals(bytes.subarray(0, CHECK_BYTES)) ? new Uint8Array(value) : undefined;
    },
    write(key, value) {
      if (!isWritable) {
        return;
      }
      const temporary = join(folder, `.${randomUUID()}.tmp`);
      try {
        writeFileSync(temporary, Buffer.concat([checkOf(key, value), value]), { mode: PRIVATE_FILE });
        renameSync(temporary, pathOf(key));
      } catch (error) {
        isWritable = false;
        warn(`${folder}: features cannot be cached here (${messageOf(error)}). Training goes on without.`);
        rmSync(temporary, { force: true });
      }
    },
  };
}

function contentOf(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch {
    return Buffer.alloc(0);
  }
}

function checkOf(key: string, value: Uint8Array): Buffer {
  return createHash('sha256').update(`${key.length} ${key}`).update(value).digest();
}
