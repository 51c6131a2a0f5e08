import { expect, it } from 'vitest';
import { checkDatabase } from '../../../agent/index/check/check.js';
import { withConnection } from '../../../core/runtime/postgres.js';
import { testDatabase } from '../../support/site.js';
import { PATIENTLY, PEOPLE, smallDatabase } from '../../support/small-site.js';
import { startReplica, whole } from './replica.js';

const surnamesOf = (table: string, key: string | string[], column = 'surname') => ({
  ...PEOPLE,
  table,
  key,
  attributes: [{ name: 'surname', type: 'text', columns: [column], indexed: [] }],
});

it("follows a composite key with quoted names, whatever the writer's settings", async () => {
  const { url, pool } = await testDatabase();
  const uuid = 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11';
  await pool.query(`
    CREATE SCHEMA "My Crm";
    CREATE TABLE "My Crm"."O'Neil ""s" (
      "Id" uuid, "Seen At" timestamptz, key numeric, tag bytea, "Last Name" text,
      PRIMARY KEY ("Id", "Seen At", key, tag));
    INSERT INTO "My Crm"."O'Neil ""s" VALUES ('${uuid}', '2024-02-01 12:30Z', 1.50, 'a', 'Hopper')`);
  const table = `"My Crm"."O'Neil ""s"`;
  const { surnames } = await startReplica(url, [
    whole(surnamesOf(table, ['Id', 'Seen At', 'key', 'tag'], 'Last Name')),
  ]);
  const idWith = (number: string) => JSON.stringify([uuid, '2024-02-01 12:30:00+00', number, '\\x61']);
  const write = (change: string) =>
    pool.query(`
      SET LOCAL TimeZone = 'Asia/Tokyo'; SET LOCAL DateStyle = 'SQL,DMY'; SET LOCAL bytea_output = escape;
      UPDATE ${table} SET ${change}`);

  expect(await surnames()).toEqual({ [idWith('1.50')]: 'Hopper' });
  await write(`"Last Name" = 'Murray'`);
  expect(await surnames()).toEqual({ [idWith('1.50')]: 'Murray' });
  await write('key = 1.5');
  expect(await surnames()).toEqual({ [idWith('1.5')]: 'Murray' });
});

it('keeps all the records of a row together, and counts a row that cannot be mapped until it is mended', async () => {
  const { url, pool } = await testDatabase();
  await pool.query(`
    CREATE TABLE homes (id text PRIMARY KEY, names text[]);
    INSERT INTO homes VALUES ('a', '{Hopper,Murray}'), (repeat('x', 9000), '{Turing}')`);
  const request = whole({
    ...surnamesOf('homes', 'id', 'name'),
    parts: [{ each: { list: 'names', as: 'name' } }],
  });
  const { surnames, read, status, logged } = await startReplica(url, [request]);
  expect(await surnames()).toEqual({ 'a#1': 'Hopper', 'a#2': 'Murray' });
  expect(status()).toMatchObject({ state: 'serving', rows: 2, unmappableRows: 1 });
  const reported = expect.stringMatching(/1 row cannot be mapped.*longer than 2048 bytes/);
  await expect.poll(() => logged, PATIENTLY).toEqual([reported]);
  expect(await checkDatabase(url, [request])).toContainEqual(expect.objectContaining({ text: reported }));

  await pool.query(
    `UPDATE homes SET names = '{Murray}' WHERE id = 'a'; UPDATE homes SET id = 'b' WHERE id <> 'a'`,
  );
  expect(await read()).toMatchObject({ rows: 2, sums: { values: [2], squares: [2] } });
  expect(await surnames()).toEqual({ 'a#1': 'Murray', 'b#1': 'Turing' });
  expect(status().unmappableRows).toBe(0);
});

it('follows writes to partitions, and is never stale after a change to the partitions themselves', async () => {
  const { url, pool } = await testDatabase();
  await pool.query(`
    CREATE TABLE people (id integer PRIMARY KEY, surname text) PARTITION BY RANGE (id);
    CREATE TABLE low PARTITION OF people FOR VALUES FROM (0) TO (10);
    CREATE TABLE high PARTITION OF people FOR VALUES FROM (10) TO (20);
    INSERT INTO people VALUES (1, 'Hopper')`);
  const { surnames, built } = await startReplica(url, [whole(surnamesOf('people', 'id'))]);
  await pool.query(`INSERT INTO low VALUES (2, 'Turing'); UPDATE people SET id = 11 WHERE id = 1`);
  expect(await surnames()).toEqual({ 2: 'Turing', 11: 'Hopper' });
  expect(built).toEqual([1]);

  const attach = 'ALTER TABLE people ATTACH PARTITION high FOR VALUES FROM (10) TO (20)';
  const detach = 'ALTER TABLE people DETACH PARTITION high';
  for (const [sql, expected] of [
    ['TRUNCATE low', { 11: 'Hopper' }],
    [`${detach}; UPDATE high SET surname = 'Murray'; ${attach}`, { 11: 'Murray' }],
    ['DROP TABLE high', {}],
  ]) {
    await pool.query(sql);
    expect([expected, expect.stringContaining('may be stale')], sql).toContainEqual(await surnames());
    await expect.poll(surnames, PATIENTLY).toEqual(expected);
  }
});

it('shows nothing of a hidden row in a filtered index, not even that it changed', async () => {
  const { url, pool } = await smallDatabase();
  const { read } = await startReplica(url, [{ dataset: PEOPLE, rowFilter: `startsWith(given, 'A')` }]);
  const before = await read();
  expect(before).toMatchObject({ rows: 2, sums: { values: [2, 2, 2], squares: [2, 2, 2] } });
  expect(before.surnames).toEqual({ 1: 'Lovelace', 4: 'Turing' });

  await pool.query(`INSERT INTO people VALUES (5, 'Byron', 'Lovelace'); DELETE FROM people WHERE id = 3`);
  expect(await read()).toEqual(before);
  await pool.query(`ALTER TABLE people DISABLE TRIGGER USER; DELETE FROM people WHERE id = 2`);
  await expect.poll(read, PATIENTLY).toEqual(before);

  await pool.query(`UPDATE people SET given = 'Mr' WHERE id = 4`);
  const after = await read();
  expect(after.surnames).toEqual({ 1: 'Lovelace' });
  expect(after.lastChange.getTime()).toBeGreaterThan(before.lastChange.getTime());
});

it('lets writes pass while a long transaction keeps its triggers out, and builds once that ends', async () => {
  const { url, pool } = await smallDatabase();
  const { indexes, status, surnames } = await startReplica(url, []);
  await withConnection(pool, async (slow) => {
    await slow.query('BEGIN; DELETE FROM people WHERE id > 2');
    const wanted = indexes.want([whole()]);
    await expect.poll(() => status().fault, PATIENTLY).toMatch(/long transaction on public.people/);
    await pool.query('DELETE FROM people WHERE id = 2');
    await slow.query('COMMIT');
    await wanted;
  });
  expect(await surnames(whole())).toEqual({ 1: 'Lovelace' });
});
