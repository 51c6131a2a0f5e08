/**
 * Index keys for edit distance.
 *
 * A short value is stored under every way of deleting up to `depth` code points. That would give a long
 * value too many keys, so it is cut into segments instead, of which the edits must leave some whole.
 *
 * The deeper the keys, the less they tell values apart. So `by-length` is indexed in layers, each only as
 * deep as its lengths need, and a probe takes the shallowest layer that serves it.
 */
import type { AttributeType } from '../../values/entity-type.js';
import type { EditLimit } from '../kinds.js';
import { editsAtLength, LENGTH_STEPS } from '../measures/edit-distance.js';
import { exactKey, finishHash, hashNumber, startHash } from './hash.js';

/** Deeper than this, segments are too short to tell values apart and reading every value is as quick. */
const MAX_INDEXED_EDITS = 5;

const ANY_LENGTH = Number.MAX_SAFE_INTEGER;

/** Keys that find the stored values of some lengths, from up to `depth` edits away. */
export interface EditLayer {
  readonly depth: number;
  readonly shortest: number;
  readonly longest: number;
  /** Values up to this length get deletion keys; longer ones get segment keys. */
  readonly deletionLength: number;
  /** How many segments make a key. Pairs are far more selective, but grow quickly in number with depth. */
  readonly whole: number;
}

export interface EditScheme {
  /** Keeps apart the keys of different attributes. */
  readonly salt: number;
  /** Shallowest first. The first covers every length. None if edits are not indexed. */
  readonly layers: readonly EditLayer[];
}

export function editLayers(type: AttributeType, limits: readonly EditLimit[]): EditLayer[] {
  const layer = (depth: number): EditLayer => {
    // Dates are few and their segments say little, so all of them get the sharper deletion keys.
    const deletionLength = type === 'date' ? 10 : 7 + depth;
    return depth <= 2
      ? { depth, shortest: 0, longest: ANY_LENGTH, deletionLength, whole: 2 }
      : { depth, shortest: 0, longest: ANY_LENGTH, deletionLength: 0, whole: 1 };
  };
  const fixed = limits.filter((limit) => limit !== 'by-length').filter((limit) => limit <= MAX_INDEXED_EDITS);
  const deepest = Math.max(0, ...fixed);
  if (!limits.includes('by-length')) {
    return deepest === 0 ? [] : [layer(deepest)];
  }

  const layers = [layer(deepest === 2 ? 2 : 1)];
  LENGTH_STEPS.forEach((step, index) => {
    const depth = index + 2;
    if (depth > 2 && depth === deepest) {
      layers.push(layer(depth));
    } else if (depth !== deepest) {
      const lengths = { shortest: step + 1, longest: LENGTH_STEPS[index + 1] ?? ANY_LENGTH };
      // A quarter of 11 code points would be too little to make a key.
      layers.push({ ...layer(depth), ...lengths, whole: depth <= 3 ? 2 : 1 });
    }
  });
  return layers;
}

export function storedEditKeys({ salt, layers }: EditScheme, value: string): number[] {
  if (layers.length === 0) {
    return [exactKey(salt, value)];
  }
  const keys = new Set<number>();
  const points = codePoints(value);
  for (const layer of layers) {
    if (!covers(layer, points.length)) {
      continue;
    }
    if (points.length <= layer.deletionLength) {
      addDeletionKeys(keys, points, 0, startHash(salt), layer.depth);
    } else {
      addSegmentKeys(keys, salt, layer, points, points.length, 0);
    }
  }
  return [...keys];
}

/**
 * Keys that this very value is stored under, and which few others have all of. A long value is not stored
 * under its exact key: long values are mostly distinct, so that would make the index a quarter larger.
 */
export function identifyingKeys({ salt, layers }: EditScheme, value: string): number[] {
  const [layer] = layers;
  if (layer === undefined || codePoints(value).length <= layer.deletionLength) {
    return [exactKey(salt, value)];
  }
  return storedEditKeys({ salt, layers: [layer] }, value);
}

/** Whether the layers serve this limit, whatever the sought value. */
export function indexesEdits({ layers }: EditScheme, limit: EditLimit): boolean {
  return [0, ...LENGTH_STEPS.map((step) => step + 1)].every((length) =>
    layers.some((layer) => serves(layer, length, editsAtLength(limit, length))),
  );
}

/** The keys to look under for stored values within a limit that the scheme indexes. */
export function probeEditKeys({ salt, layers }: EditScheme, limit: EditLimit, value: string): number[] {
  const keys = new Set<number>();
  const points = codePoints(value);
  const reach = editsAtLength(limit, points.length);
  let deletions = 0;
  for (let length = Math.max(0, points.length - reach); length <= points.length + reach; length++) {
    const edits = editsAtLength(limit, Math.min(length, points.length));
    const layer = layers.find((candidate) => serves(candidate, length, edits));
    if (layer === undefined || Math.abs(length - points.length) > edits) {
      continue;
    }
    if (length <= layer.deletionLength) {
      deletions = Math.max(deletions, edits);
    } else {
      addSegmentKeys(keys, salt, layer, points, length, edits);
    }
  }
  if (deletions > 0) {
    addDeletionKeys(keys, points, 0, startHash(salt), deletions);
  }
  return [...keys];
}

function covers(layer: EditLayer, length: number): boolean {
  return layer.shortest <= length && length <= layer.longest;
}

function serves(layer: EditLayer, length: number, edits: number): boolean {
  return layer.depth >= edits && covers(layer, length);
}

function codePoints(value: string): number[] {
  const points: number[] = [];
  for (const character of value) {
    points.push(character.codePointAt(0) ?? 0);
  }
  return points;
}

/** Any one edit, a swap included, is undone by deleting at most one code point from each side. */
function addDeletionKeys(
  keys: Set<number>,
  points: readonly number[],
  from: number,
  hashSoFar: number,
  deletions: number,
): void {
  let hash = hashSoFar;
  for (let index = from; index < points.length; index++) {
    if (deletions > 0) {
      addDeletionKeys(keys, points, index + 1, hash, deletions - 1);
    }
    hash = hashNumber(hash, points[index] ?? 0);
  }
  keys.add(finishHash(hash));
}

/**
 * A stored value is cut into `depth + whole` segments, with one unused code point after each but the last,
 * so that not even a swap touches two. Each edit is charged to one segment (an edit at a gap, to the segment
 * before it), so at least `whole` segments are charged with none. Every choice of that many makes a key.
 *
 * In the sought text those segments may have moved, but only as far as `edits` insertions and deletions
 * can move them. With `edits` at 0, this gives the stored value's own keys.
 */
function addSegmentKeys(
  keys: Set<number>,
  salt: number,
  { depth, whole }: EditLayer,
  points: readonly number[],
  storedLength: number,
  edits: number,
): void {
  const segments = depth + whole;
  const lengthHash = hashNumber(startHash(~salt), storedLength);
  if (storedLength < 2 * segments - 1) {
    keys.add(finishHash(lengthHash));
    return;
  }
  const totalShift = points.length - storedLength;
  const startOf = (segment: number): number => Math.floor((segment * (storedLength + 1)) / segments);

  const choose = (next: number, wanted: number, shift: number, spare: number, hashSoFar: number): void => {
    if (wanted === 0) {
      // Nothing after the last segment could make up a difference in length.
      if (Math.abs(totalShift - shift) <= (next === segments ? 0 : spare)) {
        keys.add(finishHash(hashSoFar));
      }
      return;
    }
    for (let segment = next; segment <= segments - wanted; segment++) {
      // Only a segment that was passed over can have taken an insertion or a deletion.
      const reach = segment === next ? 0 : spare;
      for (let move = -reach; move <= reach; move++) {
        const start = startOf(segment) + shift + move;
        const end = startOf(segment + 1) - 1 + shift + move;
        if (start < 0 || end > points.length) {
          continue;
        }
        let hash = hashNumber(hashSoFar, ~segment);
        for (let index = start; index < end; index++) {
          hash = hashNumber(hash, points[index] ?? 0);
        }
        choose(segment + 1, wanted - 1, shift + move, spare - Math.abs(move), hash);
      }
    }
  };
  choose(0, whole, 0, edits, lengthHash);
}
