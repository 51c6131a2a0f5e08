import { expect, it, onTestFinished } from 'vitest';
import {
  createPool,
  isPassingFault,
  onlyRow,
  withConnection,
  withTransaction,
} from '../../../core/runtime/postgres.js';
import { startRelay } from '../../support/relay.js';
import { testDatabase } from '../../support/site.js';

function poolAt(url: URL | string, options = {}) {
  const pool = createPool(String(url), { connections: 1, waitMs: 60_000, ...options });
  onTestFinished(() => pool.end());
  return pool;
}

const faultOf = (work: Promise<unknown>) =>
  work.then(
    () => expect.unreachable(),
    (error) => error,
  );

it("keeps its own settings, whatever the database's defaults and the URL's options", async () => {
  const database = await testDatabase();
  const url = new URL(database.url);
  for (const setting of [`DateStyle = 'SQL, DMY'`, 'default_transaction_isolation = serializable']) {
    await database.pool.query(`ALTER DATABASE ${url.pathname.slice(1)} SET ${setting}`);
  }
  url.searchParams.set('options', '-c search_path=theirs');

  const found = await withTransaction(poolAt(url, { settings: { jit: 'off' } }), (connection) =>
    onlyRow(
      connection,
      `SELECT date '1980-02-01'::text AS day, current_setting('transaction_isolation') AS isolation,
         current_setting('jit') AS jit, current_setting('search_path') AS path`,
    ),
  );
  expect(found).toEqual({ day: '1980-02-01', isolation: 'read committed', jit: 'off', path: 'theirs' });
});

it('does not call a transaction committed that Postgres rolled back', async () => {
  const { pool } = await testDatabase();
  const work = withTransaction(pool, (connection) => connection.query('SELECT 1 / 0').catch(() => undefined));
  await expect(work).rejects.toThrow('rolled back');
});

it('knows a busy pool, a broken connection and a deadlock for faults that pass, and a wrong statement for none', async () => {
  const { url, pool } = await testDatabase();
  const relay = await startRelay(Number(new URL(url).port));
  onTestFinished(() => relay.close());
  const relayed = poolAt(Object.assign(new URL(url), { host: relay.address }));

  await withConnection(relayed, async (connection) => {
    relayed.options.connectionTimeoutMillis = 1;
    expect(await faultOf(relayed.query('SELECT'))).toSatisfy(isPassingFault);
    relay.cut();
    expect(await faultOf(connection.query('SELECT'))).toSatisfy(isPassingFault);
    expect(await faultOf(connection.query('SELECT'))).toSatisfy(isPassingFault);
  });
  expect(await faultOf(pool.query('DO $$ BEGIN RAISE deadlock_detected; END $$'))).toSatisfy(isPassingFault);
  expect(await faultOf(pool.query('SELECT 1 / 0'))).not.toSatisfy(isPassingFault);
});
