import { join } from 'node:path';

import { readCityPopulations, readNameShares, readPostcodePopulations } from './census-files.js';
import { withTail, type Distribution, type Weighted } from './distribution.js';
import { madeUpFemaleName, madeUpMaleName, madeUpPlaceName, madeUpSurname } from './made-up-names.js';
import { placeDistribution, type Place } from './places.js';
import { Random } from './random.js';
import { streetDistribution } from './streets.js';
import { CITIES, FEMALE_NAMES, MALE_NAMES, SURNAMES } from './word-lists.js';
import { zipfNames, type ZipfCurve } from './zipf.js';

/** How common each value is. Independent of any seed, so one serves many populations. */
export interface Frequencies {
  readonly surname: Distribution<string>;
  readonly femaleName: Distribution<string>;
  readonly maleName: Distribution<string>;
  readonly street: Distribution<string>;
  readonly place: Distribution<Place>;
}

/** Names weigh their share of 1; postcodes and cities weigh their population. */
type FrequencyTables = Readonly<
  Record<'surnames' | 'femaleNames' | 'maleNames' | 'postcodes' | 'cities', readonly Weighted<string>[]>
>;

// These follow the shape of the United States census.
const SURNAME_CURVE: ZipfCurve = { length: 20_000, topWeight: 0.01, exponent: 0.79, offset: 2 };
const FEMALE_NAME_CURVE: ZipfCurve = { length: 4000, topWeight: 0.0185, exponent: 1.25, offset: 15 };
const MALE_NAME_CURVE: ZipfCurve = { length: 1200, topWeight: 0.033, exponent: 1.4, offset: 12 };
const CITY_CURVE: ZipfCurve = { length: 1000, topWeight: 5_000_000, exponent: 0.75, offset: 0 };
const POSTCODE_COUNT = 20_000;
const LARGEST_POSTCODE_POPULATION = 100_000;

/** Frequencies that need no files: common names at the head, made-up ones in the tail. */
export function zipfFrequencies(): Frequencies {
  return frequenciesOf({
    surnames: zipfNames(SURNAME_CURVE, SURNAMES, madeUpSurname),
    femaleNames: zipfNames(FEMALE_NAME_CURVE, FEMALE_NAMES, madeUpFemaleName),
    maleNames: zipfNames(MALE_NAME_CURVE, MALE_NAMES, madeUpMaleName),
    postcodes: madeUpPostcodes(),
    cities: zipfNames(CITY_CURVE, CITIES, madeUpPlaceName),
  });
}

/** Frequencies from the United States Census Bureau's lists of names, ZIP codes and cities. */
export async function readCensusFrequencies(directory: string): Promise<Frequencies> {
  // One file at a time, so that a folder with several faults always reports the same one.
  return frequenciesOf({
    surnames: await readNameShares(join(directory, 'dist.all.last')),
    femaleNames: await readNameShares(join(directory, 'dist.female.first')),
    maleNames: await readNameShares(join(directory, 'dist.male.first')),
    postcodes: await readPostcodePopulations(join(directory, 'rural_urban.txt')),
    cities: await readCityPopulations(join(directory, 'us-cities-top-1k.csv')),
  });
}

function frequenciesOf(tables: FrequencyTables): Frequencies {
  return {
    surname: withTail(tables.surnames, madeUpSurname),
    femaleName: withTail(tables.femaleNames, madeUpFemaleName),
    maleName: withTail(tables.maleNames, madeUpMaleName),
    street: streetDistribution(),
    place: placeDistribution(tables.postcodes, tables.cities),
  };
}

function madeUpPostcodes(): Weighted<string>[] {
  const random = new Random(POSTCODE_COUNT);
  let postcode = 1000;
  return Array.from({ length: POSTCODE_COUNT }, () => {
    // Real codes come in unbroken runs, so a wrong digit often names another real place.
    postcode += random.chance(0.9) ? 1 : random.between(2, 70);
    const size = random.fraction() * random.fraction() ** 2;
    return {
      value: String(postcode).padStart(5, '0'),
      weight: Math.ceil(size * LARGEST_POSTCODE_POPULATION),
    };
  });
}
