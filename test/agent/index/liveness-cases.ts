import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { expect, it } from 'vitest';
import { ALWAYS } from '../../../core/logic/expression.js';
import { withConnection } from '../../../core/runtime/postgres.js';
import { testSite } from '../../support/site.js';
import {
  ADA,
  ask,
  idsFound,
  insertAda,
  inSession,
  PEOPLE,
  recordsIn,
  smallDatabase,
  smallSite,
  surnameCounts,
} from '../../support/small-site.js';

/** Blocks this process, and so any agent in it, until the statements have committed. */
function writeBlocking(url: string, sql: string) {
  const script = `
    const client = new (require('pg').Client)(process.argv[1]);
    client.connect().then(() => client.query(process.argv[2])).then(() => client.end());`;
  execFileSync(process.execPath, ['--input-type=commonjs', '-e', script, url, sql]);
}

const totals = (client) =>
  inSession(client, async (session) => ({
    rows: (await session.counts()).rows,
    lovelaces: (await surnameCounts(session, ['lovelace']))[0],
  }));

/** What must hold on every Postgres that an organisation may run. */
export function livenessCases(serverUrl: () => string) {
  it('reflects each kind of write in the next enquiry, with its counts and term frequencies', async () => {
    const { pool, client } = await smallSite({}, serverUrl());
    const writes = [
      { sql: 'SELECT', ids: ['1'], rows: 4, lovelaces: 1 },
      { sql: insertAda(5), ids: ['1', '5'], rows: 5, lovelaces: 2 },
      { sql: `UPDATE people SET surname = 'LOVELACE' WHERE id = 3`, ids: ['1', '5'], rows: 5, lovelaces: 3 },
      { sql: `UPDATE people SET born = '1990-01-02' WHERE id = 1`, ids: ['5'], rows: 5, lovelaces: 3 },
      { sql: 'UPDATE people SET id = 6 WHERE id = 5', ids: ['6'], rows: 5, lovelaces: 3 },
      { sql: 'DELETE FROM people WHERE id IN (1, 2)', ids: ['6'], rows: 3, lovelaces: 2 },
      { sql: 'DELETE FROM people WHERE id = 6', ids: [], rows: 2, lovelaces: 1 },
      { sql: `${insertAda(7)}; TRUNCATE people; ${insertAda(8)}`, ids: ['8'], rows: 1, lovelaces: 1 },
      { sql: 'TRUNCATE people', ids: [], rows: 0, lovelaces: 0 },
    ];
    for (const { sql, ids, rows, lovelaces } of writes) {
      await pool.query(sql);
      const weight = expect.closeTo(4 + 9 + Math.log2((0.5 * rows) / lovelaces), 4);
      expect(await ask(client), sql).toMatchObject({
        status: 'complete',
        matches: ids.map((id) => ({ id, weight })),
      });
      expect(await totals(client), sql).toEqual({ rows, lovelaces });
    }
  });

  it.each([
    ['an update', `UPDATE people SET given = 'Augusta', surname = 'King' WHERE id = 1`],
    ['a delete', 'DELETE FROM people WHERE id = 1'],
    ['a truncate', 'TRUNCATE people'],
  ])('keeps the answer and the reveal of an open enquiry through %s', async (_, sql) => {
    const { pool, client } = await smallSite({}, serverUrl());
    await inSession(client, async (session) => {
      const early = session.start([]);
      await early.select(ALWAYS);

      await pool.query(`${sql}; ${insertAda(5)}; ${insertAda(6)}`);
      // A later enquiry sees the writes, so the index has caught up.
      expect(await idsFound(client)).toEqual(['5', '6']);

      const revealed = await early.reveal(['given'], 'latest');
      expect([...revealed.values()].map(({ id, values }) => `${id} ${values.given}`).sort()).toEqual([
        '1 Ada',
        '2 Byron',
        '3 Grace',
        '4 Alan',
      ]);
      expect(await surnameCounts(session, ['lovelace', 'king'])).toEqual([1, 0]);
      const records = await recordsIn(session);
      expect(Object.keys(records)).toEqual(['1', '2', '3', '4']);
      expect(records[1]).toEqual({ given: ['Ada'], surname: ['Lovelace'], born: ['1815-12-10'] });
    });
  });

  it('finds a row whose transaction wrote first but committed last', async () => {
    const { pool, client } = await smallSite({}, serverUrl());
    await withConnection(pool, async (slow) => {
      await slow.query(`BEGIN; ${insertAda(5)}`);
      await pool.query(insertAda(6));
      expect(await idsFound(client)).toEqual(['1', '6']);
      await slow.query('COMMIT');
    });
    expect(await idsFound(client)).toEqual(['1', '5', '6']);
  });

  it('shows no trace of a transaction that was rolled back', async () => {
    const { pool, client } = await smallSite({}, serverUrl());
    await withConnection(pool, async (writer) => {
      await writer.query(`BEGIN; ${insertAda(5)}; DELETE FROM people WHERE id = 1`);
      expect(await idsFound(client)).toEqual(['1']);
      await writer.query('TRUNCATE people; ROLLBACK');
    });
    expect(await idsFound(client)).toEqual(['1']);
    expect(await totals(client)).toEqual({ rows: 4, lovelaces: 1 });
  });

  it("sees the writes of a role that has no rights on the agent's schema", async () => {
    const { pool, client } = await smallSite({}, serverUrl());
    const clerk = `clerk_${randomBytes(6).toString('hex')}`;
    await pool.query(`CREATE ROLE ${clerk} ROLE CURRENT_USER; GRANT ALL ON people TO ${clerk}`);
    const asClerk = (sql: string) => pool.query(`SET LOCAL ROLE ${clerk}; ${sql}`);

    await expect(asClerk('CREATE TABLE matchtree.notes ()')).rejects.toThrow('permission denied');
    await asClerk(`TRUNCATE people; ${insertAda(5)}; ${insertAda(6)}`);
    await asClerk('UPDATE people SET id = 7 WHERE id = 5; DELETE FROM people WHERE id = 6');
    expect(await idsFound(client)).toEqual(['7']);
  });

  it('loses no write made while the index is being built', async () => {
    const { url } = await smallDatabase(serverUrl());
    const writes = [
      `${insertAda(5)}; DELETE FROM people WHERE id = 1;
       UPDATE people SET given = 'Ada', surname = 'Lovelace', born = '${ADA.born}' WHERE id = 3`,
    ];
    const onIndexProgress = () => writes.splice(0).forEach((sql) => writeBlocking(url, sql));
    const { client } = await testSite(url, PEOPLE, { onIndexProgress });
    expect(await idsFound(client)).toEqual(['3', '5']);
    expect(await totals(client)).toEqual({ rows: 4, lovelaces: 2 });
  });

  it('reuses its index after a restart, and loses no write made while it was stopped', async () => {
    const built: number[] = [];
    const onIndexProgress = (rows: number) => built.push(rows);
    const { url, pool, agent } = await smallSite({ onIndexProgress }, serverUrl());
    expect(built.splice(0).at(-1)).toBe(4);
    await agent.stop();
    await pool.query(`${insertAda(5)}; DELETE FROM people WHERE id IN (1, 2)`);
    // Routine upkeep of the database must not be taken for tampering with the triggers.
    await pool.query('VACUUM (FULL, FREEZE) people, pg_trigger, pg_proc');

    const { client } = await testSite(url, PEOPLE, { onIndexProgress });
    expect(await idsFound(client)).toEqual(['5']);
    expect(await totals(client)).toEqual({ rows: 3, lovelaces: 1 });
    expect(built).toEqual([]);
  });

  it("never alters the organisation's rows", async () => {
    const { url, pool } = await smallDatabase(serverUrl());
    // Any write, even of the same values, would change a row's xmin and ctid.
    const stored = async () => (await pool.query('SELECT xmin, ctid, * FROM people ORDER BY id')).rows;
    const before = await stored();
    const { agent, client } = await testSite(url, PEOPLE);
    expect(await stored()).toEqual(before);

    await pool.query(
      `INSERT INTO people VALUES (5, ' ADA ', 'Lovelace', '1815-12-10'), (6, '', 'NA', 'soon')`,
    );
    const written = await stored();
    expect(await idsFound(client)).toEqual(['1', '5']);
    await agent.stop();
    expect(await stored()).toEqual(written);
  });
}
