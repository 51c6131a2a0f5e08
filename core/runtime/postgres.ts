import pg from 'pg';
import { messageOf, systemCodeOf } from './errors.js';
import { traceStatements } from './telemetry/sql-spans.js';

export type Pool = pg.Pool;
export type Connection = pg.PoolClient;

/** For a single statement, which may or may not be part of a transaction. */
export type Database = Pool | Connection;

export const quoteName = pg.escapeIdentifier;
export const quoteText = pg.escapeLiteral;

export interface PoolOptions {
  readonly connections: number;
  /** How long to wait for a connection, whether it is new or someone else has it. */
  readonly waitMs: number;
  /** Sends each statement without waiting for the one before. COPY cannot be used then. */
  readonly pipeline?: boolean;
  readonly settings?: Readonly<Record<string, string>>;
  /** Cuts off the connections that are lent out, so that work which waits for Postgres ends at once. */
  readonly signal?: AbortSignal | undefined;
}

/** pg would wait for ever. */
const CONNECT_MS = 30_000;

/** Values are read as text, so their spelling must not depend on how the server is set up. */
export const FIXED_SPELLING = {
  DateStyle: 'ISO,YMD',
  TimeZone: 'UTC',
  IntervalStyle: 'postgres',
  extra_float_digits: '1',
  bytea_output: 'hex',
  lc_monetary: 'C',
};

/**
 * Each end probes a connection that is quiet for this long. The system's two hours are more than firewalls allow,
 * and for so long a host that had lost its power would keep its locks.
 */
const QUIET_SECONDS = 30;

const SESSION = {
  ...FIXED_SPELLING,
  // Whoever has waited for a lock must see what its holder wrote. A database's own default may be stricter.
  default_transaction_isolation: 'read committed',
  standard_conforming_strings: 'on',
  tcp_keepalives_idle: String(QUIET_SECONDS),
  tcp_keepalives_interval: '10',
  tcp_keepalives_count: '6',
};

export function createPool(url: string, options: PoolOptions): Pool {
  const settings = Object.entries({ ...SESSION, ...options.settings });
  const setUp = {
    text: settings.map(([name, value]) => `SET ${name} = ${quoteText(value)}`).join('; '),
    // The pool's own timer stops at the login.
    query_timeout: options.waitMs,
  };
  const pool = new pg.Pool({
    connectionString: url,
    application_name: 'matchtree',
    max: options.connections,
    connectionTimeoutMillis: options.waitMs,
    // Keeping one warm spares the first enquiry after a quiet spell a login and its query planning.
    min: 1,
    keepAlive: true,
    keepAliveInitialDelayMillis: QUIET_SECONDS * 1000,
    pipeline: options.pipeline ?? false,
    // Not as `options`: pg lets a URL's own replace them all, and PgBouncer refuses them or drops them.
    // eslint-disable-next-line @typescript-eslint/no-misused-promises -- the pool awaits it, though its type says not
    onConnect: (connection) => connection.query(setUp),
  });
  // Without listeners a lost connection would end the process. Whoever uses it next gets the error.
  pool.on('error', ignore);
  pool.on('connect', (connection) => connection.on('error', ignore));
  traceStatements(pool);
  pool.on('connect', traceStatements);
  if (options.signal !== undefined) {
    cutOffOnAbort(pool, options.signal);
  }
  return pool;
}

function cutOffOnAbort(pool: Pool, signal: AbortSignal): void {
  const cutters = new Map<Connection, () => void>();
  pool.on('acquire', (connection) => {
    const cutOff = (): void => void connection.end().catch(ignore);
    cutters.set(connection, cutOff);
    signal.addEventListener('abort', cutOff);
    if (signal.aborted) {
      cutOff();
    }
  });
  pool.on('release', (_, connection) => {
    signal.removeEventListener('abort', cutters.get(connection) ?? ignore);
    cutters.delete(connection);
  });
}

function ignore(): void {
  // See the caller.
}

/** Lends a connection. After a failure it is closed, which also ends any transaction that it was in. */
export async function withConnection<Result>(
  pool: Pool,
  use: (connection: Connection) => Promise<Result>,
): Promise<Result> {
  const connection = await pool.connect();
  try {
    const result = await use(connection);
    connection.release();
    return result;
  } catch (error) {
    connection.release(true);
    throw error;
  }
}

/** Whether every connection of a pool stayed in use for its `waitMs`. pg gives this error no code. */
export function isPoolBusy(error: unknown): boolean {
  return messageOf(error) === 'timeout exceeded when trying to connect';
}

/** Commits if the work succeeds. */
export function withTransaction<Result>(
  pool: Pool,
  use: (connection: Connection) => Promise<Result>,
): Promise<Result> {
  return withConnection(pool, async (connection) => {
    await connection.query('BEGIN');
    const result = await use(connection);
    // If a statement failed and the work caught that, Postgres answers with ROLLBACK, which pg takes for success.
    const { command } = await connection.query('COMMIT');
    if (command !== 'COMMIT') {
      throw new Error('A transaction was rolled back, since one of its statements had failed.');
    }
    return result;
  });
}

/** Lends a connection of its own, for one piece of work. */
export async function withDatabase<Result>(
  url: string,
  use: (connection: Connection) => Promise<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  const pool = createPool(url, { connections: 1, waitMs: CONNECT_MS, signal });
  try {
    return await withConnection(pool, use);
  } finally {
    await pool.end();
  }
}

/** Makes a database on the same server, and gives its URL. */
export async function createDatabase(serverUrl: string, name: string): Promise<string> {
  await withDatabase(serverUrl, (connection) => connection.query(`CREATE DATABASE ${quoteName(name)}`));
  const url = new URL(serverUrl);
  url.pathname = `/${encodeURIComponent(name)}`;
  return url.href;
}

/** The row of a query that always has one. */
export async function onlyRow<Row extends pg.QueryResultRow>(
  connection: Database,
  text: string,
  values: unknown[] = [],
): Promise<Row> {
  const [row] = (await connection.query<Row>(text, values)).rows;
  if (row === undefined) {
    throw new Error('A query that always has a row had none.');
  }
  return row;
}

/** A lost or refused connection, a server that is starting, stopping or full, a time limit, or a deadlock. */
const PASSING_CODES =
  /^(E(CONNREFUSED|CONNRESET|PIPE|TIMEDOUT|HOSTUNREACH|NETUNREACH|AI_AGAIN)|08...|57...|53300|55P03|40P01)$/;

/** pg gives its own faults no code. */
const PASSING_WORDS =
  /^(Connection terminated|timeout (expired|exceeded when trying to connect)|Query read timeout|Client has encountered a connection error)/;

/** Whether the same work may well succeed a little later. */
export function isPassingFault(error: unknown): boolean {
  return PASSING_CODES.test(systemCodeOf(error) ?? '') || PASSING_WORDS.test(messageOf(error));
}

/** Words for a log. Postgres's data exceptions and raised errors may quote a value, so they give a code. */
export function describeFault(error: unknown): string {
  const code = systemCodeOf(error);
  if (error instanceof pg.DatabaseError && code !== undefined && /^(22|P0)/.test(code)) {
    return `Postgres refused a value (SQLSTATE ${code}).`;
  }
  // Node gives no message when it has tried several addresses in vain.
  return messageOf(error) || (code ?? 'The cause is unknown.');
}
