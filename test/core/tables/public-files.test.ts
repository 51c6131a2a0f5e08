import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { openTable } from '../../../core/tables/open-table.js';
import { hasPublicData, publicData } from '../../support/public-data.js';
import { contentsOf } from './sample-files.js';

async function recordsOf(...segments: string[]) {
  const { columns, cells } = await contentsOf(await openTable(publicData(...segments)));
  return cells.map((row) => Object.fromEntries(columns.map((name, index) => [name, row[index]])));
}

describe.skipIf(!hasPublicData)('published files', () => {
  it('of csv-spectrum give the records that come with them', async () => {
    const names = readdirSync(publicData('csv-spectrum', 'csvs'));
    expect(names).toHaveLength(11);

    for (const name of names) {
      const expected = readFileSync(
        publicData('csv-spectrum', 'json', name.replace('.csv', '.json')),
        'utf8',
      );
      expect(await recordsOf('csv-spectrum', 'csvs', name), name).toEqual(JSON.parse(expected));
    }
  });

  it('of FEBRL lose the space after each comma', async () => {
    const records = await recordsOf('febrl', 'dataset4a.csv');
    expect(records).toHaveLength(5000);
    expect(records[0].given_name).toMatch(/^[a-z]+$/);
  });

  it('of DBLP keep their Latin-1 accents', async () => {
    const records = await recordsOf('dblp-acm', 'DBLP2.csv');
    expect(records).toHaveLength(2616);
    expect(records.some((record) => record.authors.includes('Jürgen'))).toBe(true);
  });

  it('of movies give a record for each film, with nested names as columns', async () => {
    const records = await recordsOf('movies', 'academy_awards.xml');
    expect(records).toHaveLength(4580);
    expect(records[0]).toMatchObject({ title: 'Biutiful', 'actors.actor.name': 'Javier Bardem' });
  });
});
