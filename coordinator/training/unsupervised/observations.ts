import { at } from '../../../core/collections/at.js';
import { agreesWith } from '../../../core/comparators/comparator.js';
import type { Expression } from '../../../core/logic/expression.js';
import { exactLevelOf } from '../../model/comparison.js';
import type { Model } from '../../model/model.js';
import { askOf, type Question } from '../../tree/question.js';
import type { Cells } from './clues.js';
import { type PairSample, unpack } from './pair-sample.js';

export const MISSING = -1;

/** How a sample's pairs compare. Pairs are numbered enquiry by enquiry, with each one's candidates first. */
export interface Observations {
  readonly rows: number;
  readonly enquiries: readonly { readonly firstPair: number; readonly candidates: number }[];
  /** How many pairs each stands for. */
  readonly weights: Float64Array;
  readonly comparisons: readonly Observed[];
}

export interface Observed {
  /** For each pair, a bit for every level that it could be at. That of the last level says it is comparable. */
  readonly holding: Uint16Array;
  /** For each pair at the exact level: the share of rows that hold the agreeing value. */
  readonly shares: Float32Array;
  /** The mean share of rows that hold a value of an enquiry, counting one row at least. */
  readonly meanShare: number;
  /** Where a site has counted the rows that are no candidates, which beats sampling them. */
  readonly counted?: Counted | undefined;
}

export interface Counted {
  /** How many pairs have each set of levels. */
  readonly pairs: readonly { readonly holding: number; readonly count: number }[];
  /** How many of them tell as much as one sighting. */
  readonly perSighting: number;
  /** Marks the sampled pairs that stand for the same ones. */
  readonly isSampled: Uint8Array;
}

/** A pair is at the first level that holds. */
export function levelOf(holding: number): number {
  return holding === 0 ? MISSING : 31 - Math.clz32(holding & -holding);
}

/** Levels are bound just as for an enquiry, so that training and linking cannot read a model differently. */
export function observe(model: Model, sample: PairSample): Observations {
  const names = model.entity.attributes.map(({ name }) => name);
  const available = new Set(names);
  const weights = Float64Array.from(
    sample.enquiries.flatMap(({ candidates, strata }) => [
      ...candidates.map(() => 1),
      ...strata.flatMap(({ rows, weight }) => rows.map(() => weight)),
    ]),
  );
  const comparisons = model.comparisons.map(({ conditions }) => {
    const attribute = names.indexOf(exactLevelOf(conditions)?.against ?? '');
    const shareOf = (value: string): number => Math.max(1, sample.rowsWith(attribute, value)) / sample.rows;
    const all = sample.enquiries.flatMap(({ cells }) => (cells[attribute] ?? []).map(shareOf));
    const meanShare = all.reduce((sum, share) => sum + share, 0) / Math.max(1, all.length);
    return {
      attribute,
      shareOf,
      meanShare,
      holding: new Uint16Array(weights.length),
      shares: new Float32Array(weights.length),
    };
  });

  let pair = 0;
  const enquiries = sample.enquiries.map(({ cells, candidates, strata }) => {
    const record = new Map(
      names.flatMap((name, index) => (at(cells, index).length > 0 ? [[name, at(cells, index)]] : [])),
    );
    const question = askOf(model, record, available);
    const tests = question.comparisons.map(({ conditions, comparable }) =>
      [...conditions, comparable].map((condition) => testOf(condition, question, names)),
    );
    const firstPair = pair;
    for (const row of [...candidates, ...strata.flatMap(({ rows }) => rows)].map(unpack)) {
      comparisons.forEach(({ attribute, shareOf, holding, shares }, index) => {
        holding[pair] = at(tests, index).reduce(
          (bits, test, level) => (test(row) ? bits | (1 << level) : bits),
          0,
        );
        const agreeing = row[attribute]?.find((value) => cells[attribute]?.includes(value));
        shares[pair] = agreeing === undefined ? 0 : shareOf(agreeing);
      });
      pair++;
    }
    return { firstPair, candidates: candidates.length };
  });
  return { rows: sample.rows, enquiries, weights, comparisons };
}

function testOf(
  expression: Expression,
  question: Question,
  names: readonly string[],
): (row: Cells) => boolean {
  switch (expression.kind) {
    case 'predicate': {
      const predicate = at(question.predicates, expression.predicate);
      const attribute = names.indexOf(predicate.attribute);
      if (predicate.kind === 'missing') {
        return (row) => at(row, attribute).length === 0;
      }
      const agrees = agreesWith(predicate.comparator, predicate.value);
      return (row) => at(row, attribute).some(agrees);
    }
    case 'not': {
      const operand = testOf(expression.operand, question, names);
      return (row) => !operand(row);
    }
    case 'all':
    case 'any': {
      const operands = expression.operands.map((operand) => testOf(operand, question, names));
      return expression.kind === 'all'
        ? (row) => operands.every((test) => test(row))
        : (row) => operands.some((test) => test(row));
    }
  }
}
