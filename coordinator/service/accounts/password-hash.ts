import { hash, verify } from '@node-rs/argon2';
import { MatchtreeError } from '../../../core/runtime/errors.js';

/** OWASP's figures for Argon2id, which is the library's default algorithm. The memory is in KiB. */
const COST = { memoryCost: 19 * 1024, timeCost: 2, parallelism: 1 };

/** Half of Node's worker threads, which files, compression and DNS need too. */
const MOST_AT_ONCE = 2;
export const MOST_WAITING = 200;

let running = 0;
const waiting: (() => void)[] = [];

export function hashPassword(password: string): Promise<string> {
  return inTurn(() => hash(password.normalize('NFKC'), COST));
}

/** Without a hash it does the same work, so that the time taken does not tell who has an account. */
export async function verifyPassword(stored: string | null, password: string): Promise<boolean> {
  if (stored === null) {
    await hashPassword(password);
    return false;
  }
  return inTurn(() => verify(stored, password.normalize('NFKC')));
}

async function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
  if (running < MOST_AT_ONCE) {
    running++;
  } else if (waiting.length < MOST_WAITING) {
    await new Promise<void>((start) => waiting.push(start));
  } else {
    throw new MatchtreeError(
      'unavailable',
      `${MOST_WAITING} passwords are waiting to be checked, which is the limit. Try again in a moment.`,
    );
  }
  try {
    return await work();
  } finally {
    // The turn is handed straight on, so that a newcomer cannot take it too.
    const next = waiting.shift();
    if (next === undefined) {
      running--;
    } else {
      next();
    }
  }
}
