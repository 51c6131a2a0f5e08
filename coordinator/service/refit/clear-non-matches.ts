import { at } from '../../../core/collections/at.js';
import { range } from '../../../core/collections/range.js';
import { Random } from '../../../core/synthetic/random.js';
import type { NormalisedRecord } from '../../../core/values/entity-type.js';
import { scorePairs } from '../../training/scoring/score-pairs.js';
import type { ModelDefinition } from '../../model/model.js';
import type { LabelledPair, Pair, Sides } from '../../training/supervised/examples.js';
import { keyOf } from '../../training/supervised/pair-set.js';

const SEED = 1;

/** For each pair that was found. */
const CROSSED = 1;
const MIXED = 4;

/** More would slow training, and teach no more. */
const MOST_SOURCES = 2000;

/**
 * A site reports no non-match, so they are made: an enquiry against an unrelated record, and against its own
 * record with some values from an unrelated one. The second kind is what a blocker passes: a namesake, or
 * someone born on the same day. A pair is kept only if the old model rejects it, since the same person may
 * have been found twice.
 */
export function clearNonMatches(
  old: ModelDefinition,
  sides: Sides,
  found: readonly Pair[],
): { readonly sides: Sides; readonly pairs: readonly LabelledPair[] } {
  const random = new Random(SEED);
  const known = new Set(found.map(keyOf));
  const right = [...sides.right];
  const offered: Pair[] = [];
  for (const own of found.filter(() => random.chance(MOST_SOURCES / found.length))) {
    for (const turn of range(0, CROSSED + MIXED)) {
      const crossed = { left: own.left, right: random.below(sides.right.length) };
      if (known.has(keyOf(crossed))) {
        continue;
      }
      if (turn < CROSSED) {
        known.add(keyOf(crossed));
        offered.push(crossed);
      } else {
        const record = mixed(at(right, own.right), at(right, crossed.right), random);
        offered.push({ left: own.left, right: right.push(record) - 1 });
      }
    }
  }

  const widened = { left: sides.left, right };
  const scores = scorePairs(old, widened, offered, new Set(right.flatMap((record) => [...record.keys()])));
  const rejected = offered.filter((_, index) => at(scores, index).decision === 'non-match');
  return { sides: widened, pairs: rejected.map((pair) => ({ ...pair, isMatch: false })) };
}

function mixed(own: NormalisedRecord, other: NormalisedRecord, random: Random): NormalisedRecord {
  return new Map(
    Array.from(own, ([name, values]) => [name, random.chance(0.5) ? values : (other.get(name) ?? values)]),
  );
}
