// Entities stand in columns by their distance. Each relation has a level lane of its own at the left of its
// farther entity, and its label lies on that lane, so no two labels can overlap. A relation within one column,
// or of an entity with itself, takes a lane at both of its ends and turns back between them.
import type { EntitySummary } from '../../../api/schemas/entities.js';
import type { Neighbourhood, Relation } from '../../../api/schemas/relations.js';

export const BOX_WIDTH = 216;
const LEAST_BOX_HEIGHT = 48;
const BOX_GAP = 14;
const LANE_LENGTH = 132;
const LANE_HEIGHT = 22;
/** For the end of a relation that has no label beside it. */
const PORT_HEIGHT = 12;
const BEND_WIDTH = 72;
const TURN_WIDTH = 28;
const MARGIN = 16;

export interface Box {
  readonly entity: EntitySummary;
  readonly x: number;
  readonly y: number;
  readonly height: number;
}

export interface Line {
  readonly relation: Relation;
  readonly path: string;
  /** The path runs from the relation's `to`. */
  readonly isReversed: boolean;
  /** The middle of its lane. */
  readonly label: Point;
}

export interface Layout {
  readonly width: number;
  readonly height: number;
  readonly boxes: readonly Box[];
  readonly lines: readonly Line[];
}

interface Point {
  readonly x: number;
  readonly y: number;
}

interface Place {
  readonly entity: EntitySummary;
  readonly distance: number;
  /** The ends at its left and at its right, from the top. */
  readonly lanes: End[];
  readonly ports: End[];
  x: number;
  y: number;
}

interface End {
  readonly place: Place;
  readonly opposite: Place;
}

interface Link {
  readonly relation: Relation;
  readonly near: End;
  readonly far: End;
  readonly isReversed: boolean;
}

export function layOut({ entities, relations }: Neighbourhood): Layout {
  const places = new Map<string, Place>(
    entities.map((near) => [near.entity.id, { ...near, lanes: [], ports: [], x: 0, y: 0 }]),
  );
  const links = relations.flatMap((relation) => attach(relation, places));
  const all = [...places.values()];
  const depth = Math.max(0, ...all.map(({ distance }) => distance));
  const columns = Array.from({ length: depth + 1 }, (_, own) =>
    all.filter(({ distance }) => distance === own),
  );
  const height = Math.max(...columns.map(columnHeight)) + 2 * MARGIN;

  const hasLoop = all.some(({ distance, lanes }) => distance === 0 && lanes.length > 0);
  const left = MARGIN + (hasLoop ? LANE_LENGTH + TURN_WIDTH : 0);
  const step = BOX_WIDTH + BEND_WIDTH + LANE_LENGTH;
  columns.forEach((column, distance) => {
    // In the order of the entities that lead to them, so that few lines cross.
    column.sort((one, other) => levelOfParents(one) - levelOfParents(other));
    let y = (height - columnHeight(column)) / 2;
    for (const place of column) {
      place.x = left + distance * step;
      place.y = y;
      y += heightOf(place) + BOX_GAP;
    }
  });
  for (const { lanes, ports } of all) {
    lanes.sort(byOpposite);
    ports.sort(byOpposite);
  }

  return {
    width: left + depth * step + BOX_WIDTH + MARGIN,
    height,
    boxes: columns
      .flat()
      .map((place) => ({ entity: place.entity, x: place.x, y: place.y, height: heightOf(place) })),
    lines: links.map(lineOf),
  };
}

function attach(relation: Relation, places: ReadonlyMap<string, Place>): Link[] {
  const from = places.get(relation.from.id);
  const to = places.get(relation.to.id);
  if (from === undefined || to === undefined) {
    return [];
  }
  const isReversed = from.distance > to.distance;
  const [nearer, farther] = isReversed ? [to, from] : [from, to];
  const near = { place: nearer, opposite: farther };
  const far = { place: farther, opposite: nearer };
  (nearer.distance === farther.distance ? nearer.lanes : nearer.ports).push(near);
  farther.lanes.push(far);
  return [{ relation, near, far, isReversed }];
}

function heightOf({ lanes, ports }: Place): number {
  return Math.max(LEAST_BOX_HEIGHT, (lanes.length + 1) * LANE_HEIGHT, (ports.length + 1) * PORT_HEIGHT);
}

function columnHeight(column: readonly Place[]): number {
  return column.reduce((sum, place) => sum + heightOf(place) + BOX_GAP, -BOX_GAP);
}

function middleOf(place: Place): number {
  return place.y + heightOf(place) / 2;
}

function levelOfParents({ lanes, distance }: Place): number {
  const parents = lanes.map(({ opposite }) => opposite).filter((other) => other.distance < distance);
  return parents.reduce((sum, parent) => sum + middleOf(parent) / parents.length, 0);
}

/** Loops come last, where no other line runs through them. */
function byOpposite(one: End, other: End): number {
  const isLoop = ({ place, opposite }: End): number => Number(place === opposite);
  return isLoop(one) - isLoop(other) || middleOf(one.opposite) - middleOf(other.opposite);
}

function pointOf(end: End): Point {
  const { place } = end;
  const isPort = place.ports.includes(end);
  const side = isPort ? place.ports : place.lanes;
  return {
    x: isPort ? place.x + BOX_WIDTH : place.x,
    y: place.y + (heightOf(place) * (side.indexOf(end) + 1)) / (side.length + 1),
  };
}

function lineOf({ relation, near, far, isReversed }: Link): Line {
  const start = pointOf(near);
  const end = pointOf(far);
  const lane = end.x - LANE_LENGTH;
  const isTurning = start.x === end.x;
  const bend = isTurning
    ? lane - Math.min(TURN_WIDTH, Math.abs(end.y - start.y) * 0.7)
    : lane - BEND_WIDTH / 2;
  // A short level stretch first, on which an arrowhead lies straight.
  const straight = isTurning ? lane : start.x + PORT_HEIGHT;
  return {
    relation,
    isReversed,
    path: `M${start.x} ${start.y}H${straight}C${bend} ${start.y} ${bend} ${end.y} ${lane} ${end.y}H${end.x}`,
    label: { x: end.x - LANE_LENGTH / 2, y: end.y },
  };
}
