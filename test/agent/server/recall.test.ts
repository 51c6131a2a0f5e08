import { afterAll, beforeAll, expect, test } from 'vitest';
import { startLinkedSite } from './linked-site.js';

let site;
beforeAll(async () => {
  site = await startLinkedSite();
});
afterAll(() => site?.stop());

test('gives a revealed record as it is now, and says nothing of any other id', async () => {
  const partner = await site.newPartner();
  await site.pool.query(`UPDATE people SET city = 'St. Ives' WHERE id = 'p1'`);
  const [ann, ...others] = await partner.recall(['p1', 'p2', 'unused', 'p1\0']);
  await site.pool.query(`UPDATE people SET city = 'Leeds' WHERE id = 'p1'`);

  expect(ann.record.values).toEqual({
    given_name: ['Ann'],
    surname: ['Lee'],
    birth_date: ['1980-02-01'],
    city: ['St. Ives'],
  });
  expect(ann.record.normalised.given_name).toEqual(['ann']);
  expect(others).toEqual(Array(3).fill({ kind: 'never-revealed' }));
  const { seen } = (await partner.audit()).at(-1);
  expect([seen['asked for again'].ids, seen.revealed.ids]).toEqual([['p1'], ['p1']]);
});

test('keeps to what was revealed to this very partner, in this very dataset', async () => {
  const [one, other] = [await site.newPartner(), await site.newPartner()];
  await one.follow('employed-by', 'p1');
  await one.grant('polled', { reread: true });
  expect(await one.recall(['o1'], 'organisations')).toMatchObject([{ kind: 'present' }]);
  expect(await one.recall(['o1'], 'polled')).toEqual([{ kind: 'never-revealed' }]);
  expect(await other.recall(['o1'], 'organisations')).toEqual([{ kind: 'never-revealed' }]);
});

test("goes by today's policy, and calls a deleted, a hidden and a withheld record gone", async () => {
  const partner = await site.newPartner();
  await partner.grant('people', { reveal: ['surname'] });
  expect((await partner.recall(['p1']))[0].record.values).toEqual({ surname: ['Lee'] });
  for (const settings of [{ hitOnly: true }, { mostAlike: 0 }, { rows: `equals(city, 'York')` }]) {
    await partner.grant('people', settings);
    expect(await partner.recall(['p1'])).toEqual([{ kind: 'gone' }]);
    expect(await partner.follow('employed-by', 'p1')).toEqual({ kind: 'gone' });
  }
  await partner.grant('people', {});
  await site.pool.query(`UPDATE people SET id = 'away' WHERE id = 'p1'`);
  const deleted = await partner.recall(['p1']);
  await site.pool.query(`UPDATE people SET id = 'p1' WHERE id = 'away'`);
  expect(deleted).toEqual([{ kind: 'gone' }]);
});

test('needs its grant, and is charged as a reveal', async () => {
  const partner = await site.newPartner();
  await site.set(['partners', partner.name, 'budgets'], { perDay: { reveals: 2 } });
  expect(await partner.recall(['p1'])).toMatchObject([{ kind: 'present' }]);
  await expect(partner.recall(['p1'])).rejects.toThrow('2 reveals a day');
  await partner.grant('people', { reread: false });
  await expect(partner.recall(['p1'])).rejects.toMatchObject({ code: 'denied' });
});
