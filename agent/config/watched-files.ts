import { readFileSync, statSync } from 'node:fs';
import { badInput } from '../../core/runtime/errors.js';
import { decodeTextFile, whyUnreadable } from '../../core/runtime/files/user-files.js';

/** The coarsest timestamps in use. Two edits this close together may leave a file with the same stamp. */
const TIMESTAMP_TICK_MS = 2000;

export type ReadFile = (path: string) => string;

interface Reading {
  /** The bytes, or why there are none. */
  readonly content: Buffer | string;
  stamp: string;
  /** When this stamp was first seen. Ours is the clock, since a file server's may differ. */
  stampedAt: number;
  /** The content was read again a whole tick after that, so any further edit must change the stamp. */
  isSettled: boolean;
}

/** Reads files, and can then tell whether any has changed, usually for one `stat` each. */
export class WatchedFiles {
  private readonly readings = new Map<string, Reading>();

  readonly read: ReadFile = (path) => {
    const reading = this.readings.get(path) ?? {
      stamp: stampOf(path),
      stampedAt: performance.now(),
      isSettled: false,
      content: contentOf(path),
    };
    this.readings.set(path, reading);
    if (typeof reading.content === 'string') {
      throw badInput(`${path} ${reading.content}.`);
    }
    return decodeTextFile(path, 'file', reading.content);
  };

  haveChanged(): boolean {
    return [...this.readings].some(([path, reading]) => hasChanged(path, reading));
  }
}

function hasChanged(path: string, reading: Reading): boolean {
  const stamp = stampOf(path);
  const now = performance.now();
  if (stamp === reading.stamp && reading.isSettled) {
    return false;
  }
  const content = contentOf(path);
  const known = reading.content;
  if (typeof content === 'string' || typeof known === 'string') {
    // A failure to read may pass with no change to the file, so it never settles.
    return content !== known;
  }
  if (!content.equals(known)) {
    return true;
  }
  if (stamp !== reading.stamp) {
    reading.stamp = stamp;
    reading.stampedAt = now;
  }
  reading.isSettled = now - reading.stampedAt > TIMESTAMP_TICK_MS;
  return false;
}

/** Links are followed, so pointing one elsewhere changes the stamp. */
function stampOf(path: string): string {
  try {
    const { dev, ino, size, mtimeNs, ctimeNs } = statSync(path, { bigint: true });
    return [dev, ino, size, mtimeNs, ctimeNs].join();
  } catch {
    return 'unreachable';
  }
}

function contentOf(path: string): Buffer | string {
  try {
    return readFileSync(path);
  } catch (error) {
    return whyUnreadable(error);
  }
}
