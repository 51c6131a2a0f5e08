import { byWeight, type Distribution } from './distribution.js';
import { madeUpPlaceName, madeUpSurname } from './made-up-names.js';
import type { Random } from './random.js';
import { STREET_NAMES } from './word-lists.js';
import { zipfNames, type ZipfCurve } from './zipf.js';

/** Puts about 2 % of homes on a street named Main. */
const STREET_CURVE: ZipfCurve = { length: 10_000, topWeight: 1, exponent: 0.95, offset: 4 };

const drawSuffix = byWeight([
  { value: 'Street', weight: 28 },
  { value: 'Avenue', weight: 19 },
  { value: 'Drive', weight: 17 },
  { value: 'Road', weight: 16 },
  { value: 'Lane', weight: 7 },
  { value: 'Court', weight: 4 },
  { value: 'Way', weight: 3 },
  { value: 'Circle', weight: 2 },
  { value: 'Place', weight: 2 },
  { value: 'Boulevard', weight: 2 },
]);

const drawHouseNumberRange = byWeight([
  { value: { least: 1, limit: 10 }, weight: 4 },
  { value: { least: 10, limit: 100 }, weight: 12 },
  { value: { least: 100, limit: 1000 }, weight: 36 },
  { value: { least: 1000, limit: 10_000 }, weight: 40 },
  { value: { least: 10_000, limit: 30_000 }, weight: 8 },
]);

/** Lines such as `1234 Oak Street`. */
export function streetDistribution(): Distribution<string> {
  const drawName = byWeight(zipfNames(STREET_CURVE, STREET_NAMES, madeUpStreetName));
  return (random) => `${houseNumber(random)} ${drawName(random)} ${drawSuffix(random)}`;
}

function madeUpStreetName(random: Random): string {
  return random.chance(0.5) ? madeUpSurname(random) : madeUpPlaceName(random);
}

function houseNumber(random: Random): number {
  const { least, limit } = drawHouseNumberRange(random);
  // Every street has the low numbers, and only long ones reach the high.
  const skewed = random.fraction() * random.fraction();
  return least + Math.floor(skewed * (limit - least));
}
