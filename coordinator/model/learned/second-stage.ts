import { at } from '../../../core/collections/at.js';
import type { Assessment, Entrant, Score, SecondStage } from '../matcher.js';
import { UNITS_PER_BIT } from '../odds.js';
import type { Rank, RankWeights } from './definition.js';
import { judge, type Standards } from './judge.js';
import { leadTerms, TERMS_FOR_EACH_SIDE } from './leads.js';

/** Among one side's terms: whether the pair has the best score. */
const IS_BEST = 2;

export function secondStageOf({ alone, batch }: Rank, standards: Standards): SecondStage {
  const rescore = (entrants: readonly Entrant[], weights: RankWeights): Assessment[] => {
    const standings = entrants.map(({ enquiry, row, assessment: { weight, similarity = 0 } }) => ({
      enquiry,
      row,
      similarity,
      bits: Math.round(standards.start + weight * UNITS_PER_BIT) / UNITS_PER_BIT,
    }));
    return leadTerms(standings, weights === batch).map((terms, index) => {
      const { weight, reasons } = at(entrants, index).assessment;
      const judged = judge(rankedScore(weights, at(standings, index).bits, terms), standards);
      const rank = {
        comparison: 'rank',
        attributes: [],
        level: inWords(terms),
        weight: judged.weight - weight,
      };
      return { ...judged, reasons: [...reasons, rank] };
    });
  };
  return {
    alone: (candidates) =>
      rescore(
        candidates.map((assessment, row) => ({ enquiry: 0, row, assessment })),
        alone,
      ),
    together: (entrants) => rescore(entrants, batch ?? alone),
  };
}

export function rankedScore(
  { bias, score, leads }: RankWeights,
  bits: number,
  terms: readonly number[],
): Score {
  const sum = terms.reduce((total, term, index) => total + term * at(leads, index), bias + score * bits);
  return Math.round(sum * UNITS_PER_BIT);
}

function inWords(terms: readonly number[]): string {
  const own = terms[IS_BEST] === 1 ? "the enquiry's best candidate" : 'behind another candidate';
  return terms[TERMS_FOR_EACH_SIDE + IS_BEST] === 0
    ? `${own}, and another enquiry fits the record better`
    : own;
}
