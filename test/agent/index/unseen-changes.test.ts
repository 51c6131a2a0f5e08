import { describe, expect, it } from 'vitest';
import { withConnection } from '../../../core/runtime/postgres.js';
import { directClient } from '../../support/direct-client.js';
import {
  ask,
  idsFound,
  insertAda,
  PATIENTLY,
  PEOPLE,
  smallDatabase,
  smallSite,
} from '../../support/small-site.js';
import { FOUR, startReplica, whole } from './replica.js';

describe('changes that fire no ordinary trigger', () => {
  it('sees a row written as a replica, and serves on through changes that leave the values alone', async () => {
    const { url, pool } = await smallDatabase();
    const { surnames, built } = await startReplica(url);
    await pool.query(`BEGIN; SET LOCAL session_replication_role = replica; ${insertAda(5)}; COMMIT`);
    await pool.query('ALTER TABLE people ADD note text; CREATE INDEX ON people (surname)');
    await pool.query('ALTER TABLE people ALTER note TYPE integer USING 0; ALTER TABLE people DROP note');
    await pool.query('VACUUM FULL ANALYZE people');
    expect(await surnames()).toEqual({ ...FOUR, 5: 'Lovelace' });
    expect(built).toEqual([4]);
  });

  it('is never stale, and rebuilds by itself, after each change that a rebuild mends', async () => {
    const { url, pool } = await smallDatabase();
    const { indexes, surnames, logged } = await startReplica(url);
    const rename = (to: string) => `UPDATE people SET surname = '${to}'`;
    const changes = {
      Dropped: (id) =>
        `DROP TRIGGER matchtree_rows_${id} ON people; DELETE FROM people WHERE id > 1; ${rename('Dropped')}`,
      Paused: () =>
        `ALTER TABLE people DISABLE TRIGGER USER; ${rename('Paused')}; ALTER TABLE people ENABLE TRIGGER USER`,
      Rewritten: () => `ALTER TABLE people ALTER surname TYPE text USING 'Rewritten'`,
      Retyped: () => `${rename('Before')}; ALTER TABLE people ALTER id TYPE bigint; ${rename('Retyped')}`,
      Swapped: () => `
        ALTER TABLE people RENAME TO former;
        CREATE TABLE people (LIKE former INCLUDING ALL);
        INSERT INTO people VALUES (1, 'Ada', 'Swapped')`,
    };
    for (const [name, change] of Object.entries(changes)) {
      await pool.query(change(indexes.serving('people', undefined).layout.id));
      expect([{ 1: name }, expect.stringContaining('may be stale')]).toContainEqual(await surnames());
      await expect.poll(surnames, PATIENTLY).toEqual({ 1: name });
    }
    expect(logged.filter((line) => !/may be stale|has passed|long transaction/.test(line))).toEqual([]);
  });

  it("lets the organisation's writes through while the key column is renamed, and recovers after", async () => {
    const { client, pool, address, agent, logged } = await smallSite();
    const direct = directClient(address);
    await withConnection(pool, async (writer) => {
      await writer.query(`${insertAda(5)}; ALTER TABLE people RENAME id TO person_no; ${insertAda(6)}`);
    });
    expect(await ask(client)).toMatchObject({ status: 'incomplete', matches: [] });
    const lacking = expect.stringContaining('"id", which public.people lacks');
    await expect.poll(() => logged, PATIENTLY).toContainEqual(lacking);
    expect(agent.indexes()).toMatchObject([{ state: 'faulty', fault: lacking }]);
    await expect.poll(async () => (await direct.health()).response.status, PATIENTLY).toBe('NOT_SERVING');

    await pool.query('ALTER TABLE people RENAME person_no TO id');
    await expect.poll(() => idsFound(client), PATIENTLY).toEqual(['1', '5', '6']);
  });

  it('neither publishes a new column by default, nor quietly loses a dropped one', async () => {
    const { url, pool } = await smallDatabase();
    const attributes = [
      ...PEOPLE.attributes,
      { name: 'alias', type: 'text', columns: ['alias'], indexed: [] },
    ];
    const request = whole({
      ...PEOPLE,
      attributes: attributes.map((each) => ({ ...each, byDefault: true })),
    });
    await (await startReplica(url, [request])).indexes.stop();
    await pool.query('ALTER TABLE people ADD alias text');
    const { read, surnames, status } = await startReplica(url, [request]);
    expect((await read()).sums.values).toEqual([4, 4, 4]);

    await pool.query(`ALTER TABLE people DROP born; INSERT INTO people VALUES (5)`);
    expect(await surnames()).toContain('may be stale');
    await expect
      .poll(status, PATIENTLY)
      .toMatchObject({ state: 'faulty', fault: expect.stringContaining('"born"') });
  });
});
