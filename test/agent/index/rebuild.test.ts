import { expect, it } from 'vitest';
import { withConnection } from '../../../core/runtime/postgres.js';
import { insertAda, PATIENTLY, PEOPLE, smallDatabase } from '../../support/small-site.js';
import { FOUR, indexesInCatalog, startReplica, surnamesIn, whole } from './replica.js';

const [given, surname, born] = PEOPLE.attributes;
const REMAPPED = whole({ ...PEOPLE, attributes: [given, { ...surname, columns: ['given'] }, born] });
const FOUR_REMAPPED = { 1: 'Ada', 2: 'Byron', 3: 'Grace', 4: 'Alan' };

it('serves the old mapping, live and across a restart, until the new is built, and then drops it', async () => {
  const { url, pool } = await smallDatabase();
  await (await startReplica(url)).indexes.stop();

  await withConnection(pool, async (slow) => {
    // An open write keeps the new index from getting its triggers.
    await slow.query('BEGIN; UPDATE people SET born = born WHERE id = 1');
    const { indexes, surnames, status } = await startReplica(url, [REMAPPED]);
    await pool.query(insertAda(5));
    expect(await surnames()).toEqual({ ...FOUR, 5: 'Lovelace' });
    expect(status().state).toBe('rebuilding');

    await indexes.serving('people', undefined).withSnapshot(async (open) => {
      await slow.query('COMMIT');
      await indexes.built();
      expect(await surnames()).toEqual({ ...FOUR_REMAPPED, 5: 'Ada' });
      expect(await surnamesIn(open)).toEqual({ ...FOUR, 5: 'Lovelace' });
    });
    const { id } = indexes.serving('people', undefined).layout;
    await expect.poll(() => indexesInCatalog(pool), PATIENTLY).toEqual([id]);
  });
});

it('builds once for two replicas, and drops an index only when neither uses it', async () => {
  const { url, pool } = await smallDatabase();
  const [one, other] = await Promise.all([startReplica(url), startReplica(url)]);
  expect([...one.built, ...other.built]).toEqual([4]);

  const filtered = { dataset: PEOPLE, rowFilter: `equals(given, 'Ada')` };
  await one.indexes.want([filtered]);
  expect(one.indexes.serving('people', undefined)).toBeUndefined();
  await one.indexes.want([REMAPPED]);
  await one.indexes.built();
  // The filtered index is gone, so a sweep has passed over the first.
  await expect.poll(() => indexesInCatalog(pool), PATIENTLY).toEqual([1, 3]);
  await pool.query('DELETE FROM people WHERE id > 1');
  expect(await other.surnames()).toEqual({ 1: 'Lovelace' });
  expect(await one.surnames()).toEqual({ 1: 'Ada' });

  await other.indexes.want([]);
  await expect.poll(() => indexesInCatalog(pool), PATIENTLY).toEqual([3]);
});

it('serves on when a changed mapping does not fit, and refuses to start with it', async () => {
  const { url } = await smallDatabase();
  const { indexes, surnames, status } = await startReplica(url);
  const misspelt = whole({ ...PEOPLE, attributes: [{ ...surname, columns: ['surnme'] }] });
  await indexes.want([misspelt]);
  await expect(indexes.built()).rejects.toThrow('surnme');
  expect(status()).toMatchObject({ state: 'rebuilding', fault: expect.stringContaining('surnme') });
  expect(await surnames()).toEqual(FOUR);
  await expect(startReplica(url, [misspelt])).rejects.toThrow('surnme');
});

it('does not apply a truncate from before a rebuild to the rebuilt index', async () => {
  const { url, pool } = await smallDatabase();
  await (await startReplica(url)).indexes.stop();
  await pool.query(`TRUNCATE people; ALTER TABLE people DISABLE TRIGGER USER; ${insertAda(5)}`);
  expect(await (await startReplica(url)).surnames()).toEqual({ 5: 'Lovelace' });
});
