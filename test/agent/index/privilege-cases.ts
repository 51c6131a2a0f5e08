import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { checkDatabase } from '../../../agent/index/check/check.js';
import { uninstall } from '../../../agent/index/housekeeping/uninstall.js';
import { testDatabase, testSite } from '../../support/site.js';
import { idsFound, PATIENTLY, PEOPLE } from '../../support/small-site.js';
import { catalogOf, startReplica, whole } from './replica.js';

const [WITH_TRIGGERS, IN_SOURCE, BESIDE_INDEX] = Array.from(
  readFileSync('docs/index.md', 'utf8').matchAll(/```sql\n([^`]*)```/g),
  ([, sql]) => sql,
);

const CRM = { ...PEOPLE, table: 'crm.people' };
const addAda = (id: number) => `INSERT INTO crm.people VALUES (${id}, 'Ada', 'Lovelace', '1815-12-10')`;

/** A database in which PUBLIC may do nothing. Roles belong to the whole server, so each gets a suffix. */
async function closedDatabase(serverUrl: string) {
  const { url, pool } = await testDatabase(serverUrl);
  const name = new URL(url).pathname.slice(1);
  const suffix = randomBytes(4).toString('hex');
  await pool.query(`
    REVOKE ALL ON DATABASE ${name} FROM PUBLIC;
    REVOKE ALL ON SCHEMA public FROM PUBLIC;
    CREATE SCHEMA crm;
    CREATE TABLE crm.people (id integer PRIMARY KEY, given text, surname text, born text, salary integer);
    ${addAda(1)}`);
  return {
    pool,
    run: (sql: string) =>
      pool.query(sql.replace(/matchtree_\w+/g, `$&_${suffix}`).replace(/DATABASE \w+/g, `DATABASE ${name}`)),
    urlFor: (role: string) =>
      Object.assign(new URL(url), { username: `${role}_${suffix}`, password: 'change me' }).href,
  };
}

const problemsOf = async (url: string, dataset) =>
  (await checkDatabase(url, [whole(dataset)])).filter(({ level }) => level === 'problem');

/** The rights are read from the manual, so that it cannot drift from what is needed. */
export function privilegeCases(superuserUrl: () => string) {
  it('serves, rebuilds and uninstalls with only the documented rights for triggers', async () => {
    const { pool, run, urlFor } = await closedDatabase(superuserUrl());
    await run(WITH_TRIGGERS);
    const url = urlFor('matchtree_agent');
    const before = await catalogOf(pool);
    expect(await problemsOf(url, CRM)).toEqual([]);
    expect(await catalogOf(pool)).toEqual(before);

    const { agent, client } = await testSite(url, CRM);
    await pool.query(addAda(2));
    expect(await idsFound(client)).toEqual(['1', '2']);
    await pool.query(`ALTER TABLE crm.people DISABLE TRIGGER USER; ${addAda(3)}`);
    await expect.poll(() => idsFound(client), PATIENTLY).toEqual(['1', '2', '3']);
    await agent.stop();

    await pool.query('ALTER TABLE crm.people DISABLE TRIGGER USER');
    expect(await problemsOf(url, CRM)).toMatchObject([
      { text: expect.stringMatching(/trigger is disabled/) },
    ]);
    expect(await uninstall(url)).toContain('trigger matchtree_rows_2 on crm.people');
    expect(await catalogOf(pool)).toEqual(before);
    expect(await uninstall(url)).toEqual([]);
  });

  it("lets a table's owner add a partition, and says what to grant on it", async () => {
    const { pool, run, urlFor } = await closedDatabase(superuserUrl());
    await run(`
      CREATE ROLE matchtree_owner;
      GRANT ALL ON SCHEMA crm TO matchtree_owner;
      DROP TABLE crm.people;
      SET LOCAL ROLE matchtree_owner;
      CREATE TABLE crm.people (id integer PRIMARY KEY, given text, surname text, born text) PARTITION BY LIST (id)`);
    await run(WITH_TRIGGERS);
    const url = urlFor('matchtree_agent');
    const { indexes, surnames, status } = await startReplica(url, [whole(CRM)]);
    await run(`
      SET LOCAL ROLE matchtree_owner;
      CREATE TABLE crm.rest PARTITION OF crm.people DEFAULT;
      ${addAda(1)}`);
    await expect.poll(() => status().fault, PATIENTLY).toMatch(/GRANT TRIGGER ON crm.rest/);
    await pool.query(/GRANT .*;/.exec(status().fault)[0]);
    await expect.poll(surnames, PATIENTLY).toEqual({ 1: 'Lovelace' });

    await indexes.stop();
    await uninstall(url);
    expect((await catalogOf(pool)).filter((name) => name.startsWith('trigger'))).toEqual([]);
  });

  it('polls with only the documented rights, and creates nothing in the source', async () => {
    const source = await closedDatabase(superuserUrl());
    const own = await closedDatabase(superuserUrl());
    await source.run(IN_SOURCE);
    await own.run(BESIDE_INDEX);
    const url = own.urlFor('matchtree_agent');
    const dataset = { ...CRM, sourceUrl: source.urlFor('matchtree_reader'), pollSeconds: 0.01 };
    const before = await Promise.all([catalogOf(source.pool), catalogOf(own.pool)]);

    const { agent, client } = await testSite(url, dataset);
    await source.pool.query(addAda(2));
    await expect.poll(() => idsFound(client), PATIENTLY).toEqual(['1', '2']);
    expect(await problemsOf(url, dataset)).toEqual([]);
    const stored = await own.pool.query('SELECT indexes::text FROM matchtree.indexes');
    expect(stored.rows[0].indexes).not.toMatch(/change|matchtree_reader|127\.0\.0\.1/);

    await agent.stop();
    await uninstall(url);
    await expect
      .poll(() => Promise.all([catalogOf(source.pool), catalogOf(own.pool)]), PATIENTLY)
      .toEqual(before);
  });

  it('names the statement for each right that is lacking, and they are enough', async () => {
    const { pool, run, urlFor } = await closedDatabase(superuserUrl());
    const url = urlFor('matchtree_agent');
    await run(`CREATE ROLE matchtree_agent LOGIN PASSWORD 'change me'`);
    expect(await problemsOf(url, CRM)).toMatchObject([{ remedy: expect.stringContaining('CONNECT') }]);
    await run('GRANT CONNECT ON DATABASE organisation TO matchtree_agent');

    for (const lacking of [
      ['TEMPORARY', 'CREATE SCHEMA', 'USAGE'],
      ['SELECT (id, given, surname, born)'],
      ['TRIGGER'],
    ]) {
      const remedies = (await problemsOf(url, CRM)).map(({ remedy }) => /(GRANT|CREATE) .*;/.exec(remedy)[0]);
      expect(remedies).toEqual(lacking.map((right) => expect.stringContaining(right)));
      await pool.query(remedies.join(''));
    }
    expect(await problemsOf(url, CRM)).toEqual([]);
  });
}
