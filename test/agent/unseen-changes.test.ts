import { describe, expect, it } from 'vitest';
import { ask, idsFound, insertAda, PEOPLE, smallSite } from '../support/small-site.js';
import { testDatabase, testSite } from '../support/site.js';

describe('changes that fire no ordinary trigger', () => {
  it('sees a row written as a replica', async () => {
    const { client, pool } = await smallSite();
    await pool.query(`BEGIN; SET LOCAL session_replication_role = replica; ${insertAda(5)}; COMMIT`);
    expect(await idsFound(client)).toEqual(['1', '5']);
  });

  it('stops answering once ALTER has rewritten a column, until a restart rebuilds the index', async () => {
    const { client, pool, url } = await smallSite();
    await pool.query(`ALTER TABLE people ALTER born TYPE text USING replace(born, '1815', '1999')`);
    expect(await ask(client)).toMatchObject({
      status: 'incomplete',
      reason: expect.stringContaining('altered'),
    });

    const restarted = await testSite(url, PEOPLE);
    expect(await idsFound(restarted.client)).toEqual([]);
  });

  it('serves on through changes that leave the values alone', async () => {
    const { client, pool } = await smallSite();
    await pool.query('ALTER TABLE people ADD note text; CREATE INDEX ON people (surname)');
    await pool.query('VACUUM FULL ANALYZE people');
    expect(await idsFound(client)).toEqual(['1']);
  });

  it("lets the organisation's writes through after the key column is renamed", async () => {
    const { client, pool } = await smallSite();
    await pool.query('ALTER TABLE people RENAME id TO person_no');
    expect((await pool.query(insertAda(5))).rowCount).toBe(1);
    expect((await ask(client)).status).toBe('incomplete');
  });

  it('refuses a partitioned table, whose parts can be truncated unseen', async () => {
    const { url, pool } = await testDatabase();
    await pool.query(
      'CREATE TABLE people (id integer PRIMARY KEY, given text, surname text, born text) PARTITION BY HASH (id)',
    );
    await expect(testSite(url, PEOPLE)).rejects.toThrow(/public\.people, which uses partitions/);
  });
});
