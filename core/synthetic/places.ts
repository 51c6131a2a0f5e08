import { at } from '../collections/at.js';
import { byWeight, totalWeight, type Distribution, type Weighted } from './distribution.js';
import { madeUpPlaceName } from './made-up-names.js';
import { Random } from './random.js';

export interface Place {
  readonly postcode: string;
  readonly city: string;
  readonly areaCode: string;
}

/** About as many area codes as the United States has. */
const AREA_CODE_COUNT = 320;
const FIRST_AREA_CODE = 201;
const POSSIBLE_AREA_CODES = 789;

/** Coprime to the number of possible codes, so that none repeats and neighbours do not look alike. */
const AREA_CODE_STRIDE = 302;

/** The chance that a postcode outside the listed cities belongs to the same town as the one before. */
const SAME_TOWN_RATE = 0.3;

/**
 * Gives each postcode one city and one area code; weights are populations. The pairing is invented, but
 * has the shape of the real one: a city or an area code is a run of neighbouring postcodes, and the
 * people outside the listed cities live in many small towns.
 */
export function placeDistribution(
  postcodes: readonly Weighted<string>[],
  cities: readonly Weighted<string>[],
): Distribution<Place> {
  const population = totalWeight(postcodes);
  const cityNames = cityOfEachPostcode(postcodes, cities);

  let peopleBefore = 0;
  const places = postcodes.map(({ value: postcode, weight }, index) => {
    const area = Math.floor((peopleBefore / population) * AREA_CODE_COUNT);
    const areaCode = String(FIRST_AREA_CODE + ((area * AREA_CODE_STRIDE) % POSSIBLE_AREA_CODES));
    peopleBefore += weight;
    return { value: { postcode, city: at(cityNames, index), areaCode }, weight };
  });
  return byWeight(places);
}

function cityOfEachPostcode(
  postcodes: readonly Weighted<string>[],
  cities: readonly Weighted<string>[],
): string[] {
  const random = new Random(postcodes.length);
  const urbanShare = totalWeight(cities) / totalWeight(postcodes);

  let nextCity = 0;
  let city = '';
  let roomInCity = 0;
  let town = madeUpPlaceName(random);
  // How far the cities have fallen behind their share of the people so far; it spreads them evenly.
  let owedToCities = 0;

  return postcodes.map(({ weight }) => {
    owedToCities += weight * urbanShare;
    const waiting = cities[nextCity];
    if (roomInCity <= 0 && owedToCities > 0 && waiting !== undefined) {
      city = waiting.value;
      roomInCity = waiting.weight;
      owedToCities -= waiting.weight;
      nextCity += 1;
    }

    if (roomInCity > 0) {
      roomInCity -= weight;
      return city;
    }
    if (!random.chance(SAME_TOWN_RATE)) {
      town = madeUpPlaceName(random);
    }
    return town;
  });
}
