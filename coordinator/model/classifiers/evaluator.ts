import type { Score } from '../matcher.js';
import { UNITS_PER_BIT } from '../odds.js';
import { additiveEvaluator } from './additive.js';
import {
  type Calibration,
  type Classifier,
  type Evaluator,
  type Formula,
  MOST_SCORE,
  type RawEvaluator,
} from './classifier.js';
import { networkEvaluator } from './network.js';
import { treesEvaluator } from './trees.js';

export function evaluatorOf(classifier: Classifier): Evaluator {
  const { calibration, start } = classifier;
  const raw = rawEvaluatorOf(classifier);
  const score = (levels: ArrayLike<number>): Score => calibratedScore(raw.value(levels), calibration);
  return {
    score,
    most: (possible) => calibratedScore(raw.most(possible), calibration),
    least: (possible) => calibratedScore(raw.least(possible), calibration),
    start,
    explain: (levels) =>
      addingUpTo(
        (score(levels) - start) / UNITS_PER_BIT,
        raw.parts(levels).map((part) => (part * calibration.slope) / UNITS_PER_BIT),
      ),
  };
}

/** Every step keeps order and is exactly specified by IEEE 754, so a bound stays a bound on any machine. */
export function calibratedScore(raw: number, { slope, offset }: Calibration): Score {
  // Adding 0 turns -0 into 0.
  return Math.max(-MOST_SCORE, Math.min(MOST_SCORE, Math.round(slope * raw + offset))) + 0;
}

export function rawEvaluatorOf(formula: Formula): RawEvaluator {
  switch (formula.kind) {
    case 'additive':
      return additiveEvaluator(formula);
    case 'trees':
      return treesEvaluator(formula);
    case 'network':
      return networkEvaluator(formula);
    case 'vote':
      return voteEvaluator(formula.members.map(evaluatorOf));
  }
}

function voteEvaluator(members: readonly Evaluator[]): RawEvaluator {
  return {
    value: (levels) => members.reduce((sum, member) => sum + member.score(levels), 0),
    most: (possible) => members.reduce((sum, member) => sum + member.most(possible), 0),
    least: (possible) => members.reduce((sum, member) => sum + member.least(possible), 0),
    parts(levels) {
      const explanations = members.map((member) => member.explain(levels));
      return Array.from(levels, (_, feature) =>
        explanations.reduce((sum, parts) => sum + (parts[feature] ?? 0) * UNITS_PER_BIT, 0),
      );
    },
  };
}

/**
 * A formula's neutral pair need not score the base rate. The difference is shared out by the size of
 * each part, so that a feature which played no part is given none.
 */
function addingUpTo(total: number, parts: readonly number[]): number[] {
  const gap = parts.reduce((rest, part) => rest - part, total);
  const size = parts.reduce((sum, part) => sum + Math.abs(part), 0);
  return parts.map((part) => part + gap * (size > 0 ? Math.abs(part) / size : 1 / parts.length));
}
