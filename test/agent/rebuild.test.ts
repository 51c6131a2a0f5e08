import { expect, it } from 'vitest';
import { directClient } from '../support/direct-client.js';
import { testSite } from '../support/site.js';
import { ask, idsFound, insertAda, PATIENTLY, PEOPLE, smallSite } from '../support/small-site.js';

const TRIGGERS_LOST = { status: 'incomplete', reason: expect.stringMatching(/triggers/), matches: [] };

async function triggersOf(pool) {
  const { rows } = await pool.query(`SELECT tgname FROM pg_trigger WHERE tgrelid = 'people'::regclass`);
  expect(rows).not.toEqual([]);
  return rows.map(({ tgname }) => tgname);
}

it('rebuilds the index when the mapping has changed', async () => {
  const { url, pool, agent } = await smallSite();
  await agent.stop();
  await pool.query(`ALTER TABLE people ADD COLUMN birth_name text DEFAULT 'Byron'`);
  const [given, surname, born] = PEOPLE.attributes;
  const attributes = [given, { ...surname, columns: ['birth_name'] }, born];

  const { client } = await testSite(url, { ...PEOPLE, attributes });
  const { matches } = await ask(client, { given: 'Ada', surname: 'Byron', born: '1815-12-10' });
  expect(matches).toMatchObject([{ id: '1', record: { surname: ['Byron'] } }]);
});

it('stops answering once another agent has rebuilt the index for another mapping', async () => {
  const { url, client } = await smallSite();
  expect(await idsFound(client)).toEqual(['1']);
  await testSite(url, { ...PEOPLE, attributes: PEOPLE.attributes.toReversed() });
  expect(await ask(client)).toMatchObject({
    status: 'incomplete',
    reason: expect.stringMatching(/replaced/),
  });
});

it.each([
  ['dropped', (name) => `DROP TRIGGER ${name} ON people`],
  ['disabled', (name) => `ALTER TABLE people DISABLE TRIGGER ${name}`],
])('is incomplete and not serving once its triggers are %s, until a restart', async (_, sqlFor) => {
  const { url, pool, agent, address, client, logged } = await smallSite();
  const direct = directClient(address);
  const health = async () => (await direct.health()).response.status;
  expect(await health()).toBe('SERVING');

  for (const name of await triggersOf(pool)) {
    await pool.query(sqlFor(name));
    expect(await ask(client)).toMatchObject(TRIGGERS_LOST);
  }
  await pool.query(insertAda(5));
  expect(await ask(client)).toMatchObject(TRIGGERS_LOST);
  await expect.poll(health, PATIENTLY).toBe('NOT_SERVING');
  expect(logged).toEqual([expect.stringMatching(/"people".*triggers/)]);

  await agent.stop();
  expect(await idsFound((await testSite(url, PEOPLE)).client)).toEqual(['1', '5']);
});

it('gives no stale answer after a load for which the triggers were disabled and enabled again', async () => {
  const { url, pool, agent, client } = await smallSite();
  await pool.query(`
    ALTER TABLE people DISABLE TRIGGER USER;
    ${insertAda(5)};
    ALTER TABLE people ENABLE TRIGGER USER`);
  expect(await ask(client)).toMatchObject(TRIGGERS_LOST);

  await agent.stop();
  expect(await idsFound((await testSite(url, PEOPLE)).client)).toEqual(['1', '5']);
});

it('does not apply a truncate from before a rebuild to the rebuilt index', async () => {
  const { url, pool, agent } = await smallSite();
  await agent.stop();
  await pool.query(`TRUNCATE people; ALTER TABLE people DISABLE TRIGGER USER; ${insertAda(5)}`);
  expect(await idsFound((await testSite(url, PEOPLE)).client)).toEqual(['5']);
});
