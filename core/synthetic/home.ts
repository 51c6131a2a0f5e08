import type { Frequencies } from './frequencies.js';
import type { Place } from './places.js';
import type { Random } from './random.js';

export interface Home {
  readonly street: string;
  readonly place: Place;
  readonly phone: string;
}

// Written out once, because formatting numbers is much of the cost of a row.
const EXCHANGES = Array.from({ length: 800 }, (_, index) => `-${200 + index}-`);
const LINES = Array.from({ length: 10_000 }, (_, index) => String(index).padStart(4, '0'));

export function drawHome(place: Place, frequencies: Frequencies, random: Random): Home {
  return { street: frequencies.street(random), place, phone: drawPhone(place, random) };
}

export function drawPhone(place: Place, random: Random): string {
  return place.areaCode + random.pick(EXCHANGES) + random.pick(LINES);
}
