import { at } from '../../../core/collections/at.js';
import { agreesWith, type Comparator } from '../../../core/comparators/comparator.js';
import { keyScheme, probeKeys, storedKeys } from '../../../core/comparators/keys/keys.js';
import { isOverlap, type OverlapComparator } from '../../../core/comparators/kinds.js';
import { overlapOf } from '../../../core/comparators/measures/overlap.js';
import { TokenIndex } from '../../model/blocking/token-index.js';

/** Gives the values that agree with one. */
export type ValueSearch = (sought: string) => readonly string[];

/** Whether a search can do better than to try every value. */
export function hasKeys(comparator: Comparator): boolean {
  return probeKeys(keyScheme(0, 'text', [comparator]), comparator, '', () => 0) !== undefined;
}

export function searchAmong(distinct: readonly string[], comparator: Comparator): ValueSearch {
  if (!hasKeys(comparator)) {
    return (sought) => distinct.filter(agreesWith(comparator, sought));
  }
  return isOverlap(comparator) ? byCounting(distinct, comparator) : byKeys(distinct, comparator);
}

/** Counting shared tokens in an index is far quicker than cutting each candidate up again. */
function byCounting(distinct: readonly string[], comparator: OverlapComparator): ValueSearch {
  const overlap = overlapOf(comparator);
  const index = new TokenIndex(distinct, overlap);
  const one = (): number => 1;
  const sizes = index.totals(one);
  return (sought) => {
    const tokens = index.tokensOf(sought);
    const found: string[] = [];
    index.forEachSharing(tokens, one, (position, shared) => {
      if (overlap.suffices(shared, tokens.length, sizes[position] ?? 0)) {
        found.push(at(distinct, position));
      }
    });
    return found;
  };
}

function byKeys(distinct: readonly string[], comparator: Comparator): ValueSearch {
  // As for dates, values of up to ten code points get the sharper keys.
  const scheme = keyScheme(0, 'date', [comparator]);
  const stored = new Map<number, string[]>();
  for (const value of distinct) {
    for (const key of storedKeys(scheme, value)) {
      if (stored.get(key)?.push(value) === undefined) {
        stored.set(key, [value]);
      }
    }
  }
  return (sought) => {
    const keys = probeKeys(scheme, comparator, sought, (key) => stored.get(key)?.length ?? 0) ?? [];
    const candidates = new Set<string>();
    keys.forEach((key) => stored.get(key)?.forEach((value) => candidates.add(value)));
    return [...candidates].filter(agreesWith(comparator, sought));
  };
}
