import { expect, it } from 'vitest';
import { testDatabase } from '../../support/site.js';
import { PATIENTLY, PEOPLE, smallDatabase } from '../../support/small-site.js';
import { FOUR, startReplica, whole } from './replica.js';

const VIEW = { ...PEOPLE, table: 'listed', pollSeconds: 0.01 };

it('follows a view, writes only its differences, and serves the old rows while it cannot be read', async () => {
  const { url, pool } = await smallDatabase();
  await pool.query('CREATE VIEW listed AS TABLE people');
  await expect(startReplica(url, [whole({ ...VIEW, pollSeconds: undefined })])).rejects.toThrow(
    /public.listed is a view.*Set "pollSeconds"/,
  );
  const { indexes, read, surnames, status } = await startReplica(url, [whole(VIEW)]);
  const { records } = indexes.serving('people', undefined).layout;
  const versionOfAda = async () =>
    (await pool.query(`SELECT xmin FROM ${records} WHERE source_key = '1'`)).rows;
  const untouched = await versionOfAda();
  expect(await surnames()).toEqual(FOUR);

  const { rows } = await pool.query(`
    WITH gone AS (DELETE FROM people WHERE id = 2), new AS (INSERT INTO people VALUES (5, 'Ada', 'Lovelace'))
    UPDATE people SET surname = 'Murray' WHERE id = 3 RETURNING now()`);
  const changed = { 1: 'Lovelace', 3: 'Murray', 4: 'Turing', 5: 'Lovelace' };
  await expect.poll(surnames, PATIENTLY).toEqual(changed);
  expect(await read()).toMatchObject({ rows: 4, sums: { values: [4, 4, 3], squares: [6, 6, 3] } });
  expect(await versionOfAda()).toEqual(untouched);
  await expect.poll(async () => (await read()).asOf > rows[0].now, PATIENTLY).toBe(true);

  await pool.query('ALTER VIEW listed RENAME TO gone');
  await expect
    .poll(status, PATIENTLY)
    .toMatchObject({ state: 'serving', fault: expect.stringMatching(/poll failed.*listed/) });
  const { asOf } = await read();
  await indexes.stop();
  const restarted = await startReplica(url, [whole(VIEW)]);
  expect(await restarted.read()).toMatchObject({ asOf, surnames: changed });
});

it('leaves out null and repeated keys until they are mended, but lets no hidden row displace another', async () => {
  const { url, pool } = await testDatabase();
  await pool.query(`
    CREATE TABLE people (id integer, given text, surname text, born text);
    CREATE VIEW listed AS TABLE people;
    INSERT INTO people VALUES
      (1, 'Ada', 'Lovelace'), (1, 'Byron', 'Hidden'), (NULL, 'Byron', 'Hidden'),
      (2, 'Alan', 'Turing'), (2, 'Ann', 'Lovelace'), (NULL, 'Al', 'Church')`);
  const { read, surnames, status } = await startReplica(url, [
    { dataset: VIEW, rowFilter: `startsWith(given, 'A')` },
  ]);
  expect(await read()).toMatchObject({ rows: 1, sums: { values: [1, 1, 0], squares: [1, 1, 0] } });
  expect(await surnames()).toEqual({ 1: 'Lovelace' });
  expect(status().unmappableRows).toBe(3);

  await pool.query(
    `UPDATE people SET id = CASE given WHEN 'Ann' THEN 1 ELSE 3 END WHERE given IN ('Ann', 'Al')`,
  );
  await expect.poll(surnames, PATIENTLY).toEqual({ 2: 'Turing', 3: 'Church' });
  expect(status().unmappableRows).toBe(2);
});
