import { expect, it } from 'vitest';
import { linksIn, workspace } from '../support/command.js';
import { testSite } from '../support/site.js';
import {
  ask,
  inSession,
  PATIENTLY,
  PEOPLE,
  recordsIn,
  smallDatabase,
  smallSite,
} from '../support/small-site.js';
import { MODEL } from '../e2e/worked-model.js';

it("takes a site's own placeholders in place of the usual ones", async () => {
  const { url, pool } = await smallDatabase();
  await pool.query(`UPDATE people SET given = (ARRAY['Baby', 'NA', ' ', 'Alan'])[id]`);
  const [given, ...others] = PEOPLE.attributes;
  const { client } = await testSite(url, {
    ...PEOPLE,
    attributes: [{ ...given, placeholders: ['Baby'] }, ...others],
  });
  const records = await inSession(client, recordsIn);

  expect(Object.values(records).map((record) => record.given)).toEqual([
    undefined,
    ['NA'],
    undefined,
    ['Alan'],
  ]);
});

it('never lets a missing value agree with a missing one, however it is written', async () => {
  const rows = (prefix: string) =>
    [
      ['', ''],
      [' ', ' '],
      ['NA', '1900-01-01'],
      ['NULL', 'NULL'],
      ['unknown', 'unknown'],
      ['000-00-0000', 'NA'],
      ['Null', ''],
    ].map(([surname, birth_date], index) => ({ id: `${prefix}${index}`, surname, birth_date }));
  const files = workspace({
    'left.json': JSON.stringify([...rows('l'), { id: 'l7', surname: 'Van\0Dyke' }]),
    'right.json': JSON.stringify([...rows('r'), { id: 'r7', surname: 'Van\0Dyke' }]),
    'model.yaml': MODEL,
  });
  const { stdout } = await files.succeed(['link', 'left.json', 'right.json', '--model', 'model.yaml']);

  // The last pair shows too that a NUL character, which Postgres refuses, does not reach it.
  expect(linksIn(stdout)).toEqual(['l6 r6 match', 'l7 r7 match']);
});

it.each([
  ['in its message', 'value::integer > 0'],
  ['in its details', 'length(value) < 5'],
])("keeps a value out of the agent's log and errors when Postgres quotes it %s", async (_, check) => {
  const { pool, client, logged } = await smallSite();
  const { rows } = await pool.query(`SELECT tablename FROM pg_tables WHERE tablename LIKE 'dictionary%'`);
  await pool.query(`ALTER TABLE matchtree.${rows[0].tablename} ADD CHECK (${check}) NOT VALID`);
  await pool.query(`INSERT INTO people VALUES (5, 'Emmeline', 'Noether', '1882-03-23')`);

  const { status, reason } = await ask(client, { given: 'Emmeline', surname: 'Noether', born: '1882-03-23' });
  await expect.poll(() => logged.join(), PATIENTLY).toContain('cannot be kept current');

  expect(status).toBe('incomplete');
  expect([reason, ...logged].join('\n')).not.toMatch(/emmeline|noether|1882|lovelace/i);
});
