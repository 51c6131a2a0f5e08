import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';

import { readCensusFrequencies, zipfFrequencies } from '../../../core/synthetic/frequencies.js';
import { Random } from '../../../core/synthetic/random.js';
import { expectAbout, groupsOf, listOf, shareOf } from './measures.js';

const FILES = {
  'dist.all.last': 'ABLE   60.000 60.000  1\nBAKER  30.000 90.000  2\n',
  'dist.female.first': 'CORA   90.000 90.000  1\r\n',
  'dist.male.first': 'DAN    90.000 90.000  1\n',
  'rural_urban.txt': 'ZCTA5\ttotal\turban\n01001\t300\t0\n01002\t100\t0\n01003\t0\t0\n',
  'us-cities-top-1k.csv': 'City,State,Population,lat,lon\nNew Town,Ohio,300,1.5,-2.5\n',
};

async function folderOf(files) {
  const folder = await mkdtemp(join(tmpdir(), 'matchtree-frequencies-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) {
    await writeFile(join(folder, name), text);
  }
  return folder;
}

function sample(distribution) {
  const random = new Random(1);
  return listOf(50_000, () => distribution(random));
}

describe('built-in frequencies', () => {
  const frequencies = zipfFrequencies();

  it('tie each postcode to one city and one area code', () => {
    const places = sample(frequencies.place);
    const postcodes = new Set(places.map((place) => place.postcode));
    expect(new Set(places.map((place) => JSON.stringify(place))).size).toBe(postcodes.size);
    expect(postcodes.size).toBeGreaterThan(5000);
    expect(
      places.filter((place) => !/^\d{5} [2-9]\d\d$/.test(`${place.postcode} ${place.areaCode}`)),
    ).toEqual([]);
  });

  it('have thousands of street names, a few of them common', () => {
    const names = groupsOf(sample(frequencies.street), (street) => street.split(' ')[1]);
    expect(names.length).toBeGreaterThan(3000);
    expectAbout(names[0].length / 50_000, 0.02);
  });
});

describe('census frequencies', () => {
  it('follow the files, and make up names for the share that they leave out', async () => {
    const frequencies = await readCensusFrequencies(await folderOf(FILES));

    const surnames = sample(frequencies.surname);
    expectAbout(
      shareOf(surnames, (name) => name === 'Able'),
      0.6,
      0.05,
    );
    expectAbout(
      shareOf(surnames, (name) => name !== 'Able' && name !== 'Baker'),
      0.1,
      0.05,
    );
    expectAbout(
      shareOf(sample(frequencies.femaleName), (name) => name === 'Cora'),
      0.9,
      0.05,
    );

    const places = sample(frequencies.place);
    expectAbout(
      shareOf(places, (place) => place.postcode === '01001' && place.city === 'New Town'),
      0.75,
      0.05,
    );
    expect(places.filter((place) => place.postcode === '01003')).toEqual([]);
  });

  it.each([
    ['dist.all.last', 'ABLE 1.000 1.000 1\nBAKER many\n', 'dist.all.last:2: expected a name'],
    ['rural_urban.txt', 'ZCTA5\ttotal\n\n601\t5\n', 'rural_urban.txt:3: expected a five-digit ZIP code'],
    ['us-cities-top-1k.csv', 'Dayton;Ohio;5\n', 'us-cities-top-1k.csv:1: expected a city'],
    ['dist.male.first', '', 'dist.male.first: counts nobody'],
  ])('name the place of a fault in %s', async (file, text, message) => {
    const folder = await folderOf({ ...FILES, [file]: text });
    await expect(readCensusFrequencies(folder)).rejects.toMatchObject({
      code: 'bad-input',
      message: expect.stringContaining(message),
    });
  });

  it('name a file that is absent', async () => {
    await expect(readCensusFrequencies(await folderOf({}))).rejects.toThrow('dist.all.last: cannot be read');
  });
});
