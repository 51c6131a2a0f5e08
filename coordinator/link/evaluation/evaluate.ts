import type { Decision } from '../../model/matcher.js';
import { type Accuracy, accuracyOf } from './accuracy.js';
import type { LabelledPair } from '../pairs/labelled-pairs.js';
import type { ListedLink } from './listed-links.js';
import { type Pair, pairKey } from '../pairs/pair-file.js';

export interface Evaluation extends Accuracy {
  readonly withPossible: Accuracy;
  /** Null without weights, or if no threshold finds a true match. */
  readonly bestThreshold: BestThreshold | null;
  readonly truth: { readonly matches: number; readonly nonMatches: number; readonly sampled: boolean };
  readonly links: {
    readonly matches: number;
    readonly possibles: number;
    readonly nonMatches: number;
    /** The matches and possible matches that a labelled sample does not list. */
    readonly notJudged: number;
  };
  /** Each list has the worst first. */
  readonly errors: { readonly falseMatches: readonly WrongPair[]; readonly missed: readonly WrongPair[] };
}

/** What calling every link of this weight or more a match would give. */
export interface BestThreshold extends Accuracy {
  readonly weight: number;
  readonly probability: number | null;
}

export interface WrongPair extends Pair {
  readonly decision: Decision | 'not reported';
  readonly weight: number | null;
}

interface JudgedLink extends ListedLink {
  readonly isTrue: boolean;
}

/**
 * A truth that lists non-matches is a labelled sample, and says nothing of the pairs that it leaves out.
 * With `complete`, those count as non-matches all the same.
 */
export function evaluate(
  links: ReadonlyMap<string, ListedLink>,
  truth: readonly LabelledPair[],
  complete: boolean,
): Evaluation {
  const labels = new Map(truth.map((pair) => [pairKey(pair), pair.isMatch]));
  const trueMatches = truth.filter((pair) => pair.isMatch);
  const sampled = !complete && trueMatches.length < truth.length;

  const listed = [...links.values()];
  const judged = listed
    .filter((link) => !sampled || labels.has(pairKey(link)))
    .map((link) => ({ ...link, isTrue: labels.get(pairKey(link)) === true }))
    .sort((left, right) => byRisingWeight(right, left));
  const matches = judged.filter(({ decision }) => decision === 'match');
  const reported = judged.filter(({ decision }) => decision !== 'non-match');
  const accuracy = (claimed: readonly JudgedLink[]): Accuracy =>
    accuracyOf(claimed.filter(({ isTrue }) => isTrue).length, claimed.length, trueMatches.length);
  const count = (decision: Decision): number => listed.filter((link) => link.decision === decision).length;

  return {
    ...accuracy(matches),
    withPossible: accuracy(reported),
    bestThreshold: bestThreshold(judged, trueMatches.length),
    truth: { matches: trueMatches.length, nonMatches: truth.length - trueMatches.length, sampled },
    links: {
      matches: count('match'),
      possibles: count('possible'),
      nonMatches: count('non-match'),
      notJudged: count('match') + count('possible') - reported.length,
    },
    errors: {
      falseMatches: matches.filter(({ isTrue }) => !isTrue).map((link) => wrongPair(link, link)),
      missed: trueMatches
        .map((pair) => wrongPair(pair, links.get(pairKey(pair))))
        .filter(({ decision }) => decision !== 'match')
        .sort(byRisingWeight),
    },
  };
}

/** `links` are by falling weight. Of thresholds with the same F1, the highest wins. */
function bestThreshold(links: readonly JudgedLink[], trueMatches: number): BestThreshold | null {
  let best: BestThreshold | null = null;
  let correct = 0;
  for (const [index, { weight, probability = null, isTrue }] of links.entries()) {
    if (weight === undefined) {
      return null;
    }
    correct += Number(isTrue);
    const accuracy = accuracyOf(correct, index + 1, trueMatches);
    // No threshold can part two links of equal weight.
    if (links[index + 1]?.weight !== weight && (accuracy.f1 ?? 0) > (best?.f1 ?? 0)) {
      best = { weight, probability, ...accuracy };
    }
  }
  return best;
}

function wrongPair({ leftId, rightId }: Pair, link: ListedLink | undefined): WrongPair {
  return { leftId, rightId, decision: link?.decision ?? 'not reported', weight: link?.weight ?? null };
}

function byRisingWeight(left: WrongPair | ListedLink, right: WrongPair | ListedLink): number {
  return (left.weight ?? -Number.MAX_VALUE) - (right.weight ?? -Number.MAX_VALUE);
}
