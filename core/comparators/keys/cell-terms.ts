/**
 * Keys for values that agree when they lie near each other on a line or in space. A value is stored under
 * the cell that it lies in, and sought in every cell within reach.
 */
import type { ToleranceKind } from '../kinds.js';
import { dayOf, yearOf } from '../measures/dates.js';
import { decimalOf } from '../measures/numbers.js';
import { placeOf } from '../measures/places.js';
import type { Terms } from './terms.js';

/** Further out, a float is too coarse to tell cells apart, so all the rest of a line is one cell. */
const LAST_CELL = 2 ** 45;

/** Added to the reach, in cells. It is more than rounding can move a value, even in the last cell. */
const SLACK = 0.1;

export type SpaceKind = ToleranceKind | 'distance';

interface Position {
  /** Values in different regions never agree. */
  readonly region?: number;
  readonly point: readonly number[];
}

interface Space {
  readonly positionOf: (value: string) => Position | undefined;
  /** How far apart the positions of values within a tolerance can be. */
  readonly reachOf: (tolerance: number) => number;
}

const SPACES: Readonly<Record<SpaceKind, Space>> = {
  number: { positionOf: (value) => onLine(decimalOf(value)?.float), reachOf: (amount) => amount },
  percent: { positionOf: logarithmOf, reachOf: (percent) => Math.log1p(percent / 100) },
  days: { positionOf: (value) => onLine(middleOf(dayOf(value))), reachOf: (days) => days },
  years: { positionOf: (value) => onLine(middleOf(yearOf(value))), reachOf: (years) => years },
  distance: {
    positionOf: (value) => {
      const point = placeOf(value);
      return point === undefined ? undefined : { point };
    },
    // The straight line is never longer than the way over the surface.
    reachOf: (metres) => metres,
  },
};

/** Cells are as wide as the `indexed` tolerance, and serve a `sought` one that is no greater. */
export function cellTerms(kind: SpaceKind, indexed: number, sought: number): Terms {
  const { positionOf, reachOf } = SPACES[kind];
  const width = indexed === 0 ? 1 : reachOf(indexed);
  const cellsNear = (value: string, reach: number): string[] => {
    const position = positionOf(value);
    if (position === undefined) {
      return [];
    }
    const point = position.point.map((along) => Math.max(-LAST_CELL, Math.min(LAST_CELL, along / width)));
    return cellsWithin(point, reach, `${position.region ?? ''}`);
  };
  return {
    stored: (value) => cellsNear(value, 0),
    sought: (value) => cellsNear(value, reachOf(sought) / width + SLACK),
  };
}

/** The cells of width 1 that a ball touches. */
function cellsWithin([along, ...rest]: readonly number[], radius: number, name: string): string[] {
  if (along === undefined) {
    return [name];
  }
  const cells: string[] = [];
  for (let cell = Math.floor(along - radius); cell <= along + radius; cell++) {
    const gap = Math.max(0, cell - along, along - cell - 1);
    cells.push(...cellsWithin(rest, Math.sqrt(Math.max(0, radius ** 2 - gap ** 2)), `${name} ${cell}`));
  }
  return cells;
}

function onLine(along: number | undefined): Position | undefined {
  return along === undefined ? undefined : { point: [along] };
}

/** Keeps a whole number off the edge of a cell, where the slack would take in one cell more. */
function middleOf(period: number | undefined): number | undefined {
  return period === undefined ? undefined : period + 0.5;
}

function logarithmOf(value: string): Position | undefined {
  const number = decimalOf(value)?.float;
  if (number === undefined) {
    return undefined;
  }
  return { region: Math.sign(number), point: number === 0 ? [] : [Math.log(Math.abs(number))] };
}
