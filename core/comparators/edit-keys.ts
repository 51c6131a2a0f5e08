/**
 * Index keys for edit distance. The promise: if a stored value is within `edits` of a sought one, and
 * `edits` is at most the indexed depth, then `storedKeys` and `probeKeys` share a key. Keys are hashes, so
 * they find a superset, and the comparator confirms.
 *
 * A short value is stored under every way of deleting up to `depth` code points. That would give a long
 * value too many keys, so it is cut into segments instead, of which the edits must leave some whole.
 */
import type { AttributeType } from '../values/entity-type.js';
import { finishHash, hashNumber, startHash } from './hash.js';

/** Deeper than this, segments are too short to tell values apart and reading every value is as quick. */
export const MAX_INDEXED_EDITS = 5;

/** How one attribute is indexed. */
export interface KeyScheme {
  /** Keeps apart the keys of different attributes. */
  readonly salt: number;
  /** The most edits that a probe may allow; 0 if only exact values are indexed. */
  readonly depth: number;
  /** Values up to this length get deletion keys; longer ones get segment keys. */
  readonly deletionLength: number;
}

export function keyScheme(salt: number, type: AttributeType, depth: number): KeyScheme {
  // Dates are few and their segments say little, so all of them get the sharper deletion keys.
  const deletionLength = type === 'date' ? 10 : 7 + depth;
  return { salt, depth, deletionLength: depth <= 2 ? deletionLength : 0 };
}

/** The key of the value itself. */
export function exactKey(salt: number, value: string): number {
  let hash = startHash(salt);
  for (let index = 0; index < value.length; index++) {
    const codePoint = value.codePointAt(index) ?? 0;
    hash = hashNumber(hash, codePoint);
    if (codePoint > 0xffff) {
      index++;
    }
  }
  return finishHash(hash);
}

/** The keys under which a value is stored. */
export function storedKeys(scheme: KeyScheme, value: string): number[] {
  if (scheme.depth === 0) {
    return [exactKey(scheme.salt, value)];
  }
  const keys = new Set<number>();
  const points = codePoints(value);
  if (points.length <= scheme.deletionLength) {
    addDeletionKeys(keys, points, 0, startHash(scheme.salt), scheme.depth);
  } else {
    addSegmentKeys(keys, scheme, points, points.length, 0);
  }
  return [...keys];
}

/**
 * Keys that this very value is stored under, and which few others have all of. A long value is not stored
 * under its exact key: long values are mostly distinct, so that would make the index a quarter larger.
 */
export function identifyingKeys(scheme: KeyScheme, value: string): number[] {
  const isShort = codePoints(value).length <= scheme.deletionLength;
  return isShort ? [exactKey(scheme.salt, value)] : storedKeys(scheme, value);
}

/** The keys to look under for stored values within `edits` of this one. */
export function probeKeys(scheme: KeyScheme, value: string, edits: number): number[] {
  if (edits === 0) {
    return identifyingKeys(scheme, value);
  }
  const keys = new Set<number>();
  const points = codePoints(value);
  if (points.length - edits <= scheme.deletionLength) {
    addDeletionKeys(keys, points, 0, startHash(scheme.salt), edits);
  }
  const shortest = Math.max(points.length - edits, scheme.deletionLength + 1);
  for (let storedLength = shortest; storedLength <= points.length + edits; storedLength++) {
    addSegmentKeys(keys, scheme, points, storedLength, edits);
  }
  return [...keys];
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
  scheme: KeyScheme,
  points: readonly number[],
  storedLength: number,
  edits: number,
): void {
  // Pairs of segments are far more selective than single ones, but their number grows quickly with depth.
  const whole = scheme.depth <= 2 ? 2 : 1;
  const segments = scheme.depth + whole;
  const lengthHash = hashNumber(startHash(~scheme.salt), storedLength);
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
