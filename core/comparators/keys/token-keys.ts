/**
 * Keys for shared tokens. A value is stored under each of its tokens. One that must share `s` of the sought
 * value's `n` tokens cannot lack all of any `n - s + 1`, so a probe takes that many of the rarest.
 *
 * `s` depends on the stored value's size too: by containment, a value of one token needs only that one. So a
 * key also holds the band of sizes that its value is in, and each band is probed for its own `s`.
 */
import type { Tokenisation } from '../kinds.js';
import type { Overlap } from '../measures/overlap.js';
import { tokenSetReader } from '../tokens.js';
import { exactKey } from './hash.js';

/** The least size in each band. */
const BANDS = [1, 2, 3, 5, 9, 17, 33, 65, 129];

export function storedTokenKeys(salt: number, tokenisation: Tokenisation, value: string): number[] {
  const tokens = tokenSetReader(tokenisation)(value);
  const band = BANDS.findLastIndex((least) => least <= tokens.size);
  return Array.from(tokens, (token) => exactKey(salt + band, token));
}

export function probeTokenKeys(
  salt: number,
  overlap: Overlap,
  value: string,
  frequencyOf: (key: number) => number,
): number[] {
  const tokens = [...tokenSetReader(overlap)(value)];
  return BANDS.flatMap((least, band) => {
    const shared = fewestShared(overlap, tokens.length, least, (BANDS[band + 1] ?? Infinity) - 1);
    if (shared === undefined) {
      return [];
    }
    const keys = tokens.map((token) => exactKey(salt + band, token));
    return shared === 1 ? keys : rarest(keys, tokens.length - shared + 1, frequencyOf);
  });
}

/** Undefined if no value of these sizes can agree. */
function fewestShared(overlap: Overlap, size: number, least: number, most: number): number | undefined {
  for (let shared = 1; shared <= Math.min(size, most); shared++) {
    if (overlap.suffices(shared, size, Math.max(least, shared))) {
      return shared;
    }
  }
  return undefined;
}

function rarest(keys: readonly number[], count: number, frequencyOf: (key: number) => number): number[] {
  return keys
    .map((key) => ({ key, frequency: frequencyOf(key) }))
    .sort((left, right) => left.frequency - right.frequency)
    .slice(0, count)
    .map(({ key }) => key);
}
