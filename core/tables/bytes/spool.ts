import { randomUUID } from 'node:crypto';
import { appendFileSync, closeSync, openSync, read, unlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { MatchtreeError, messageOf } from '../../runtime/errors.js';

const readAt = promisify(read);

/** A table has no `close`, so its temporary file goes when nothing can read it any more. */
const abandoned = new FinalizationRegistry<number>(closeSync);

/** A temporary file that has no name: however the process ends, no copy of the records is left behind. */
export class Spool {
  private readonly descriptor: number;
  private written = 0;

  /** `path` is the user's file, for messages. */
  constructor(private readonly path: string) {
    const spoolPath = join(tmpdir(), `matchtree-${randomUUID()}`);
    try {
      this.descriptor = openSync(spoolPath, 'wx+', 0o600);
      abandoned.register(this, this.descriptor, this);
      unlinkSync(spoolPath);
    } catch (error) {
      throw this.cannotWrite(error);
    }
  }

  get size(): number {
    return this.written;
  }

  append(bytes: Buffer): void {
    try {
      appendFileSync(this.descriptor, bytes);
    } catch (error) {
      throw this.cannotWrite(error);
    }
    this.written += bytes.length;
  }

  async read(position: number, length: number): Promise<Buffer> {
    const buffer = Buffer.allocUnsafe(length);
    const { bytesRead } = await readAt(this.descriptor, buffer, 0, length, position);
    return buffer.subarray(0, bytesRead);
  }

  /** Runs what writes the spool. If that fails, the disk space is given back at once. */
  async fill<Result>(write: () => Promise<Result>): Promise<Result> {
    try {
      return await write();
    } catch (error) {
      abandoned.unregister(this);
      closeSync(this.descriptor);
      throw error;
    }
  }

  private cannotWrite(cause: unknown): MatchtreeError {
    return new MatchtreeError(
      'failure',
      `${this.path}: cannot keep a working copy in ${tmpdir()} (${messageOf(cause)}). Make room there, or set TMPDIR.`,
      { cause },
    );
  }
}
