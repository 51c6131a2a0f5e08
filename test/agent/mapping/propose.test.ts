import { randomBytes } from 'node:crypto';
import { expect, it } from 'vitest';
import { stringify } from 'yaml';
import { proposeDataset } from '../../../agent/mapping/proposal/propose.js';
import { datasetIn, mapAll, sharedDatabase } from './mapped.js';

const database = sharedDatabase();

/** A proposal must also be a mapping that fits its table. */
async function propose(sql: string, table: string, options = {}) {
  await database.connection.query(sql);
  const proposal = await proposeDataset(database.connection, table, options);
  const dataset = datasetIn(stringify({ dataset: proposal.written, entities: proposal.entities }));
  return { ...proposal, ...(await mapAll(database.connection, dataset)) };
}

it("publishes the columns that plainly are a person's, and lists the rest", async () => {
  const { name, written, notes, records } = await propose(
    `CREATE TABLE "Our Customers" ("ID" uuid PRIMARY KEY DEFAULT gen_random_uuid(), fname text, "LastName" text,
       mother_surname text, maiden_name text, dob text, gender text, "House No" integer, street text, zip text,
       ssn text, ssn_hash text, home_phone text, mobile text, email text, email_verified boolean, ip_address text,
       created_at timestamptz, details jsonb);
     INSERT INTO "Our Customers" VALUES (DEFAULT, 'Ada', 'Lovelace', 'Milbanke', 'Byron', '25/12/1815', 'F', 12, 'High St',
       '02134', '123-45-6789', 'ab12', '617 555 0101', '617 555 0102', 'yes please', true, '10.0.0.1', now(),
       '{"address": {"city": "Boston"}, "risk": 3}')`,
    '"Our Customers"',
  );
  expect(name).toBe('our_customers');
  expect(written).toEqual({
    entity: 'person',
    table: 'public."Our Customers"',
    key: 'ID',
    sameNames: false,
    attributes: {
      given_name: 'fname',
      surname: 'LastName',
      birth_date: { column: 'dob', dateOrder: 'dmy' },
      sex: 'gender',
      street: { expression: "$trim(`House No` & ' ' & street)" },
      city: 'details.address.city',
      postcode: 'zip',
      phone: ['home_phone', 'mobile'],
      national_id: 'ssn',
    },
  });
  expect(Object.values(records)).toMatchObject([{ street: ['12 High St'], city: ['Boston'] }]);
  expect(notes).toEqual([
    'Not published: mother_surname, maiden_name, ssn_hash, email, email_verified, ip_address, created_at, details.risk.',
  ]);
});

it('splits a full name, takes a unique index as the key, and asks about an unclear date order', async () => {
  const { written, notes, records } = await propose(
    `CREATE TABLE visits (site text NOT NULL, number integer NOT NULL, name text, born text, UNIQUE (site, number));
     INSERT INTO visits VALUES ('A', 1, 'Hopper, Grace', '09/12/1906')`,
    'visits',
  );
  expect(written.key).toEqual(['site', 'number']);
  expect(records['["A","1"]']).toMatchObject({ given_name: ['Grace'], surname: ['Hopper'] });
  expect(notes).toEqual([expect.stringContaining('dateOrder: dmy')]);
});

it('tells organisations from people, and gives other things a type of their own', async () => {
  const firms = await propose(
    'CREATE TABLE t1 (id integer PRIMARY KEY, company_name text, contact_name text, town text, reg_no text)',
    't1',
  );
  expect(firms.written).toMatchObject({ entity: 'organisation' });
  expect(firms.written.attributes).toEqual({
    name: 'company_name',
    city: 'town',
    registration_number: 'reg_no',
  });

  const products = await propose(
    'CREATE TABLE products (id integer PRIMARY KEY, name text, sku text, price numeric, access_code text, owner_id text)',
    'products',
  );
  expect(products.entities).toEqual({
    products: { attributes: { name: { type: 'text' }, sku: { type: 'code' } } },
  });
});

it('polls a view, and says to pass its key', async () => {
  const view = `CREATE OR REPLACE VIEW staff AS SELECT 1 AS id, 'Ada' AS forename, 'King' AS surname`;
  await expect(propose(view, 'staff')).rejects.toThrow(/no primary key.*Pass --key/);
  await expect(propose(view, 'staff', { key: ['idd'] })).rejects.toThrow(/--key.*Did you mean "id"/);
  expect((await propose(view, 'staff', { key: ['id'] })).written).toMatchObject({
    key: 'id',
    pollSeconds: 60,
  });
});

it('polls a table that the role may only read, and keeps to the columns that it may', async () => {
  const role = `reader_${randomBytes(4).toString('hex')}`;
  const sql = `
    CREATE TABLE patients (id integer PRIMARY KEY, surname text, ssn text);
    CREATE ROLE ${role}; GRANT SELECT (id, surname) ON patients TO ${role}; SET ROLE ${role}`;
  const { written } = await propose(sql, 'patients').finally(() => database.connection.query('RESET ROLE'));
  expect([written.pollSeconds, written.attributes]).toEqual([60, { surname: 'surname' }]);
});
