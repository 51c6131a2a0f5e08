import { range } from '../../../core/collections/range.js';
import type { Comparator } from '../../../core/comparators/comparator.js';
import { TOLERANCE_DIGITS } from '../../../core/comparators/measures/numbers.js';
import { outOfRange } from '../../../core/comparators/ranges.js';
import { isSimilarity, unprepared, withCut } from '../cuts.js';
import type { Term } from './definition.js';

/** Values that agree by the comparator have at least this similarity. */
export interface Step {
  readonly comparator: Comparator;
  readonly similarity: number;
}

interface Cut {
  readonly cut: number;
  readonly similarity: number;
}

/** Strictest first. A comparator without degrees has one. */
export function stepsOf({ comparator, steps }: Term): Step[] {
  const cuts = cutsOf(comparator, steps);
  if (cuts === undefined) {
    return [{ comparator, similarity: 1 }];
  }
  return cuts
    .filter(({ cut }, index) => cut !== cuts[index - 1]?.cut)
    .map(({ cut, similarity }) => ({ comparator: withCut(comparator, cut), similarity }))
    .filter((step) => outOfRange(unprepared(step.comparator)) === undefined);
}

export function hasDegrees(comparator: Comparator): boolean {
  return cutsOf(comparator, 1) !== undefined;
}

function cutsOf(prepared: Comparator, steps: number): Cut[] | undefined {
  const comparator = unprepared(prepared);
  if ('min' in comparator && isSimilarity(comparator)) {
    const { min } = comparator;
    const multiples = range(0, steps).map((step) => (steps - step) / steps);
    const cuts = [...multiples.filter((cut) => cut >= min), ...(min > 1 / steps ? [min] : [])];
    return cuts.map((cut) => ({ cut, similarity: cut }));
  }

  const tolerance =
    'within' in comparator ? comparator.within : 'metres' in comparator ? comparator.metres : 0;
  if (tolerance === 0) {
    return undefined;
  }
  // Whole days and years need no rounding if each can have a step of its own.
  const isWhole = comparator.kind === 'days' || comparator.kind === 'years';
  const count = isWhole ? Math.min(steps, tolerance) : steps;
  return range(0, count).map((step) => {
    const difference = (tolerance * step) / count;
    return {
      cut: isWhole ? Math.floor(difference) : Number(difference.toPrecision(TOLERANCE_DIGITS)),
      similarity: (count - step) / count,
    };
  });
}
