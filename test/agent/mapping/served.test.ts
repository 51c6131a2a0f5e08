import { expect, it } from 'vitest';
import { testDatabase, testSite } from '../../support/site.js';
import {
  ask,
  idsFound,
  insertAda,
  inSession,
  PEOPLE,
  recordsIn,
  smallDatabase,
  smallSite,
} from '../../support/small-site.js';

const [GIVEN, SURNAME, BORN] = PEOPLE.attributes;

it.each([
  ['uuid', ...['1', '2', '3'].map((last) => `a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a1${last}`)],
  ['bigint', '9223372036854775805', '9223372036854775806', '9223372036854775807'],
  ['text', '001', '01', '1'],
  ['text', '', 'NULL', 'a\\b\t"{c,d}"\n'],
  ['char(6)', 'a', 'ab', 'abcdef'],
])('keeps %s keys such as "%s" apart and whole', async (type, first, second, third) => {
  const { url, pool } = await testDatabase();
  await pool.query(`CREATE TABLE people (id ${type} PRIMARY KEY, given text, surname text, born text)`);
  await pool.query(insertAda(first));
  const { client } = await testSite(url, PEOPLE);
  expect(await idsFound(client)).toEqual([first]);

  await pool.query(insertAda(second));
  expect(await idsFound(client)).toEqual([first, second]);
  await pool.query('UPDATE people SET id = $2 WHERE id = $1', [first, third]);
  expect(await idsFound(client)).toEqual([second, third]);
  await pool.query('DELETE FROM people WHERE id = $1', [third]);
  expect(await idsFound(client)).toEqual([second]);
});

it('reads a schema, a table and columns whose names need quoting', async () => {
  const { url, pool } = await testDatabase();
  const table = `"Crm"."Our People's"`;
  const insert = (id) => `INSERT INTO ${table} VALUES (${id}, 'Ada', 'Lovelace', '1815-12-10')`;
  await pool.query(`
    CREATE SCHEMA "Crm";
    CREATE TABLE ${table} ("Person's ID" integer PRIMARY KEY, "Given" text, "Last ""Name""" text, "order" text);
    ${insert(1)}`);
  const attributes = [
    { ...GIVEN, columns: ['Given'] },
    { ...SURNAME, columns: ['Last "Name"'] },
    { ...BORN, columns: ['order'] },
  ];
  const { client } = await testSite(url, { ...PEOPLE, table, key: "Person's ID", attributes });
  await pool.query(insert(2));
  expect(await idsFound(client)).toEqual(['1', '2']);
});

it('reads date columns and date keys the same under any DateStyle', async () => {
  const { url, pool } = await testDatabase();
  await pool.query(`
    ALTER DATABASE ${new URL(url).pathname.slice(1)} SET DateStyle = 'SQL, DMY';
    CREATE TABLE people (id date PRIMARY KEY, given text, surname text, born date);
    ${insertAda('2001-02-03')}`);
  const { client } = await testSite(url, PEOPLE);
  await pool.query(`SET LOCAL DateStyle = 'German'; ${insertAda('2004-05-06')}`);
  expect((await ask(client)).matches).toMatchObject([
    { id: '2001-02-03', record: { born: ['1815-12-10'] } },
    { id: '2004-05-06', record: { born: ['1815-12-10'] } },
  ]);
});

it('reports an unreadable date by its row, without its value, and treats it as missing', async () => {
  const { url, pool } = await smallDatabase();
  await pool.query(`UPDATE people SET born = '1977-02-31' WHERE id = 2`);
  const { client, logged } = await testSite(url, PEOPLE);
  await pool.query(`UPDATE people SET born = 'Michaelmas' WHERE id = 3`);

  const records = await inSession(client, recordsIn);
  expect(records[2]).toEqual({ given: ['Byron'], surname: ['Lovelaze'] });
  expect(records[3]).toEqual({ given: ['Grace'], surname: ['Hopper'] });
  expect(logged).toEqual(['2: born is not a calendar date', '3: born is not a calendar date']);
});

it("reveals the site's own spelling, even when nothing else has changed", async () => {
  const { pool, client } = await smallSite();
  for (const spelling of [
    'lovelace',
    'LOVELACE',
    'LoveLace',
    'Lövelace',
    'Lo\u0308velace',
    'Love\\lace',
    '=x',
  ]) {
    await pool.query('UPDATE people SET surname = $1 WHERE id = 1', [spelling]);
    expect((await inSession(client, recordsIn))[1].surname).toEqual([spelling]);
  }
});

it('lists every problem of a mapping that does not fit its table', async () => {
  const { url } = await smallDatabase();
  const attributes = [GIVEN, { ...SURNAME, columns: ['surnme'] }, { ...BORN, columns: ['born', 'birthday'] }];
  const error = await testSite(url, { ...PEOPLE, key: 'given', attributes }).catch((thrown) => thrown);
  expect(error.code).toBe('bad-input');
  expect(error.message.split('\n').slice(1)).toEqual([
    expect.stringMatching(/key column "given" may repeat/),
    expect.stringMatching(/"surname" reads column "surnme".*Did you mean "surname"/),
    expect.stringMatching(/"born" reads column "birthday"/),
  ]);
});

it('names a table that the database lacks', async () => {
  const { url } = await smallDatabase();
  await expect(testSite(url, { ...PEOPLE, table: 'persons' })).rejects.toThrow(/table persons.*lacks/);
});
