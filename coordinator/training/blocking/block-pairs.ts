import type { Blocker } from '../../model/blocking/blocker.js';
import type { Pair, Sides } from '../supervised/examples.js';
import { RowIndex } from './row-index.js';

/** For each left record, the right ones that pass, ascending: just those that a site would let through. */
export function blockPairs(blocker: Blocker, sides: Sides, index = new RowIndex(sides.right)): Int32Array[] {
  const find = index.finder(blocker);
  return sides.left.map((enquiry) => {
    const passing = new Set<number>();
    find(enquiry).forEach((rows) => rows.forEach((row) => passing.add(row)));
    return new Int32Array([...passing]).sort();
  });
}

/** The share of the matches that are among the candidates; 1 if there are none. */
export function recallOf(candidates: readonly Int32Array[], matches: readonly Pair[]): number {
  const kept = matches.filter(({ left, right }) => candidates[left]?.includes(right));
  return matches.length === 0 ? 1 : kept.length / matches.length;
}
