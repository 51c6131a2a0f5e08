import type { Pool } from '../../../core/runtime/postgres.js';
import { HttpProblem } from '../http-problem.js';
import type { Service } from '../service.js';
import { digestOf } from './secrets.js';

const WINDOW_MINUTES = 15;

/** The attempts allowed in a window. One address cannot use up an account's, and an office shares an address. */
export const LIMITS = {
  'login by address': 100,
  'login by account and address': 10,
  'login by account': 50,
  'login by browser': 10,
  'password change by account': 10,
  'code by address': 10,
  'registration by address': 30,
  'single sign-on by address': 100,
};

/** A limit, and whom it is counted for. */
export type Counter = readonly [limit: keyof typeof LIMITS, ...whom: string[]];

type Throttler = Pick<Service, 'pool' | 'log'>;

interface Counted {
  readonly digest: Buffer;
  /** When it ends, as text, since a Date would lose the microseconds. */
  readonly window: string;
}

/**
 * Makes a guess, which stays counted only if it gives undefined. It is counted before it is made, so that
 * guesses sent together cannot all slip under the limit.
 */
export async function throttleGuess<Result>(
  service: Throttler,
  counters: readonly Counter[],
  guess: () => Promise<Result | undefined>,
): Promise<Result | undefined> {
  const counted: Counted[] = [];
  let isWrong = false;
  try {
    for (const counter of counters) {
      counted.push(await countAttempt(service, counter));
    }
    const result = await guess();
    isWrong = result === undefined;
    return result;
  } finally {
    if (!isWrong) {
      await takeBack(service.pool, counted);
    }
  }
}

/** Past the limit it throws a 429, and does not prolong the wait. */
export async function countAttempt({ pool, log }: Throttler, counter: Counter): Promise<Counted> {
  const [limit] = counter;
  // What was typed as a username is sometimes a password.
  const digest = digestOf(JSON.stringify(counter));
  const { rows } = await pool.query<{ window: string }>(
    `INSERT INTO coordinator.attempts AS held (digest, made, expires_at)
     VALUES ($1, 1, now() + make_interval(mins => $3))
     ON CONFLICT (digest) DO UPDATE SET
       made = CASE WHEN held.expires_at <= now() THEN 1 ELSE held.made + 1 END,
       expires_at = CASE WHEN held.expires_at <= now() THEN excluded.expires_at ELSE held.expires_at END
     WHERE held.expires_at <= now() OR held.made < $2
     RETURNING expires_at::text AS "window"`,
    [digest, LIMITS[limit], WINDOW_MINUTES],
  );
  if (rows[0] !== undefined) {
    return { digest, window: rows[0].window };
  }
  log.warn({ event: 'throttled', limit });
  const seconds = await secondsLeft(pool, digest);
  const minutes = Math.ceil(seconds / 60);
  throw new HttpProblem(
    429,
    `There have been too many attempts. Try again in ${minutes === 1 ? 'a minute' : `${minutes} minutes`}.`,
    { 'retry-after': String(seconds) },
  );
}

async function secondsLeft(pool: Pool, digest: Buffer): Promise<number> {
  const { rows } = await pool.query<{ seconds: number }>(
    `SELECT ceil(extract(epoch FROM expires_at - now()))::integer AS seconds
     FROM coordinator.attempts WHERE digest = $1`,
    [digest],
  );
  return Math.max(1, rows[0]?.seconds ?? 0);
}

/** A row at a time, since statements that each lock several could deadlock. */
async function takeBack(pool: Pool, counted: readonly Counted[]): Promise<void> {
  for (const { digest, window } of counted) {
    await pool.query(
      'UPDATE coordinator.attempts SET made = made - 1 WHERE digest = $1 AND expires_at = $2',
      [digest, window],
    );
  }
}
