/** The measures that align two values code point by code point. */
import { wordsOf } from '../../values/words.js';
import { alignedPart, codePointCount } from '../code-points.js';
import type { SpellingKind } from '../kinds.js';
import { rememberLastPair, rememberRecent } from '../memo.js';
import { needlemanWunsch, smithWaterman } from './alignment.js';
import { editDistance } from './edit-distance.js';
import { jaro, jaroWinkler } from './jaro.js';
import { type Measure, measureBy, type Ratio, thousandths } from './measure.js';

const recentWords = rememberRecent(wordsOf);

const RATIOS: Readonly<Record<SpellingKind, (left: string, right: string) => Ratio>> = {
  'edit-similarity': editRatio,
  jaro: rememberLastPair(jaro),
  'jaro-winkler': rememberLastPair(jaroWinkler),
  'monge-elkan': rememberLastPair(mongeElkan),
  'needleman-wunsch': rememberLastPair(needlemanWunsch),
  'smith-waterman': rememberLastPair(smithWaterman),
};

export function spellingMeasure(kind: SpellingKind, min: number): Measure {
  const ratioOf = RATIOS[kind];
  const least = thousandths(min);
  const meets = (left: string, right: string): boolean => {
    const { part, whole } = ratioOf(left, right);
    return 1000 * part >= least * whole;
  };
  return measureBy(
    (value) => (value === '' ? undefined : alignedPart(value)),
    kind === 'edit-similarity' ? (left, right) => meetsEditRatio(left, right, least) : meets,
    (left, right) => {
      const { part, whole } = ratioOf(left, right);
      return part / whole;
    },
  );
}

function editRatio(left: string, right: string): Ratio {
  const longer = Math.max(codePointCount(left), codePointCount(right));
  return { part: longer - editDistance(left, right, longer), whole: longer };
}

/** Gives up as soon as the edits are too many, which `editRatio` cannot. */
function meetsEditRatio(left: string, right: string, least: number): boolean {
  const longer = Math.max(codePointCount(left), codePointCount(right));
  const max = Math.floor(((1000 - least) * longer) / 1000);
  return editDistance(left, right, max) <= max;
}

/**
 * Each word scores its best Jaro-Winkler similarity to a word of the other value, in whole thousandths.
 * The two values' mean scores are averaged, since either alone would depend on which value came first.
 */
function mongeElkan(left: string, right: string): Ratio {
  const leftWords = recentWords(left);
  const rightWords = recentWords(right);
  const rightScores = rightWords.map(() => 0);
  let leftTotal = 0;
  for (const word of leftWords) {
    let best = 0;
    rightWords.forEach((other, index) => {
      const { part, whole } = jaroWinkler(word, other);
      const score = Math.floor((1000 * part) / whole);
      best = Math.max(best, score);
      rightScores[index] = Math.max(rightScores[index] ?? 0, score);
    });
    leftTotal += best;
  }
  const rightTotal = rightScores.reduce((total, score) => total + score, 0);
  return {
    part: leftTotal * rightWords.length + rightTotal * leftWords.length,
    whole: Math.max(1, 2000 * leftWords.length * rightWords.length),
  };
}
