import { rememberRecent } from '../memo.js';
import { type Measure, measureBy } from './measure.js';

/** The Earth's mean radius, in metres. */
const RADIUS = 6_371_008.8;
const RADIANS_A_DEGREE = Math.PI / 180;
const COORDINATES = /^(-?\d{1,3}(?:\.\d+)?),(-?\d{1,3}(?:\.\d+)?)$/;

/** Metres from the Earth's centre along three axes. The poles and the date line then need no special case. */
type Place = readonly [number, number, number];

export const placeOf = rememberRecent((value): Place | undefined => {
  const [, north, east] = COORDINATES.exec(value) ?? [];
  if (north === undefined || Math.abs(Number(north)) > 90 || Math.abs(Number(east)) > 180) {
    return undefined;
  }
  const latitude = Number(north) * RADIANS_A_DEGREE;
  const longitude = Number(east) * RADIANS_A_DEGREE;
  const fromAxis = RADIUS * Math.cos(latitude);
  return [fromAxis * Math.cos(longitude), fromAxis * Math.sin(longitude), RADIUS * Math.sin(latitude)];
});

export function distanceMeasure(metres: number): Measure {
  return measureBy(
    placeOf,
    (left, right) => metresBetween(left, right) <= metres,
    (left, right) => 1 / (1 + metresBetween(left, right) / metres),
  );
}

/** Along the great circle, to the millimetre. */
function metresBetween(left: Place, right: Place): number {
  const chord = Math.sqrt((left[0] - right[0]) ** 2 + (left[1] - right[1]) ** 2 + (left[2] - right[2]) ** 2);
  const arc = 2 * RADIUS * Math.asin(Math.min(1, chord / (2 * RADIUS)));
  return Math.round(1000 * arc) / 1000;
}
