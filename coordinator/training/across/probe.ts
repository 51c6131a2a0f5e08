// One sampled enquiry's dealings with a site: Define and Count, then Select, then Test. It never fetches or reveals.
import { at } from '../../../core/collections/at.js';
import { groupBy } from '../../../core/collections/group-by.js';
import { range } from '../../../core/collections/range.js';
import type { Predicate } from '../../../core/comparators/predicate.js';
import { type Expression, NEVER, predicatesIn, satisfies } from '../../../core/logic/expression.js';
import { Random } from '../../../core/synthetic/random.js';
import type { Added, RemoteEnquiry, Session } from '../../enquiry/session.js';
import { exactLevelOf } from '../../model/comparison.js';
import type { WeighedComparison } from '../../model/fellegi-sunter/definition.js';
import type { Question } from '../../tree/question.js';
import { chooseSelections, eitherOf, leadsWithin, type LevelRows, rarestFirst } from './leads.js';

/** The most rows that an enquiry tests: of its likely ones, of each selection that is only sampled, and at random. */
const TESTED = { candidates: 36, ofStratum: 6, strangers: 10 };

/** The first selection is always small enough to test whole, which leaves three that may be sampled. */
export const MOST_TESTED = TESTED.candidates + 3 * TESTED.ofStratum + TESTED.strangers;

export interface Probe {
  readonly question: Question;
  /**
   * Values of another sampled enquiry. A partner that may not read cannot scan, but the rows that hold these have
   * no more to do with this enquiry than random ones.
   */
  readonly borrowed: readonly Predicate[];
  readonly seed: number;
}

/** All that is known of a row, for each comparison. See `Observed`. */
export interface TestedRow {
  readonly holding: readonly number[];
  readonly shares: readonly number[];
}

export interface Probed {
  readonly question: Question;
  /** Of the snapshot. */
  readonly rows: number;
  readonly levelRows: LevelRows;
  /** For each comparison, the share of rows that hold each of the enquiry's values, counting one row at least. */
  readonly valueShares: readonly (readonly number[])[];
  readonly candidates: readonly TestedRow[];
  /** Each row of a stratum stands for `weight` rows. */
  readonly strata: readonly { readonly rows: readonly TestedRow[]; readonly weight: number }[];
  /** These stand for the rows that no lead of the enquiry's own gave, which are `unselected` in number. */
  readonly strangers: readonly TestedRow[];
  readonly unselected: number;
  /** What it took from the site's budget of candidates. */
  readonly selected: number;
}

/** `room` is the most rows that it may select. */
export async function probe(
  session: Session,
  { question, borrowed, seed }: Probe,
  comparisons: readonly WeighedComparison[],
  room: number,
): Promise<Probed> {
  const predicates = [...question.predicates, ...borrowed];
  const remote = session.start(predicates);
  const [counts, { rows }] = await Promise.all([countAll(remote, predicates), session.counts()]);
  const levelRows = question.comparisons.map(({ conditions }) =>
    conditions.map((condition) => mostRowsOf(condition, predicates, counts, rows)),
  );

  const own = chooseSelections(question, comparisons, { levels: levelRows, rows }, room - TESTED.strangers);
  const lent = range(question.predicates.length, predicates.length).map((number) => ({
    expression: satisfies(number),
    most: counts.get(number) ?? rows,
  }));
  const unrelated = eitherOf(leadsWithin(rarestFirst(lent), TESTED.strangers)).expression;
  const select = async (expression: Expression): Promise<number[]> => {
    const { first, end }: Omit<Added, 'scanned'> =
      expression === NEVER ? { first: 0, end: 0 } : await remote.select(expression);
    return range(first, end);
  };
  const [likely, neighbours, strangers] = await Promise.all([
    Promise.all(own.likely.map(select)),
    select(own.neighbours),
    select(unrelated),
  ]);

  const candidates: number[] = [];
  const sampled = [neighbours];
  for (const added of likely) {
    if (candidates.length + added.length <= TESTED.candidates) {
      candidates.push(...added);
    } else {
      sampled.push(added);
    }
  }
  const random = new Random(seed);
  const strata = sampled
    .filter((added) => added.length > 0)
    .map((added) => ({ size: added.length, drawn: draw(added, TESTED.ofStratum, random) }));

  const chosen = [...candidates, ...strata.flatMap(({ drawn }) => drawn), ...strangers];
  const satisfying = await testAll(remote, question, chosen);
  const exact = comparisons.map(({ conditions }, index) => {
    const level = exactLevelOf(conditions)?.level;
    return level === undefined ? [] : predicatesIn(at(at(question.comparisons, index).conditions, level));
  });
  const shareOf = (predicate: number | undefined): number =>
    predicate === undefined ? 0 : Math.max(1, counts.get(predicate) ?? 0) / Math.max(1, rows);
  const tested = (candidate: number): TestedRow => {
    const isSatisfied = (predicate: number): boolean => satisfying.get(predicate)?.has(candidate) === true;
    return {
      holding: question.comparisons.map(({ conditions, comparable }) =>
        [...conditions, comparable].reduce(
          (bits, condition, level) => (isTrue(condition, isSatisfied) ? bits | (1 << level) : bits),
          0,
        ),
      ),
      shares: exact.map((numbers) => shareOf(numbers.find(isSatisfied))),
    };
  };

  const selected = [...likely, neighbours].reduce((sum, added) => sum + added.length, 0);
  return {
    question,
    rows,
    levelRows,
    valueShares: exact.map((numbers) => numbers.map(shareOf)),
    candidates: candidates.map(tested),
    strata: strata.map(({ size, drawn }) => ({ rows: drawn.map(tested), weight: size / drawn.length })),
    strangers: strangers.map(tested),
    unselected: rows - selected,
    selected: selected + strangers.length,
  };
}

async function countAll(
  remote: RemoteEnquiry,
  predicates: readonly Predicate[],
): Promise<Map<number, number>> {
  const numbers = range(0, predicates.length).filter((number) => at(predicates, number).kind === 'agrees');
  const counts = await remote.count(numbers);
  return new Map(numbers.map((number, index) => [number, at(counts, index)]));
}

/** A site counts a comparator that it has not indexed as if every row satisfied it, which says nothing. */
function mostRowsOf(
  condition: Expression,
  predicates: readonly Predicate[],
  counts: ReadonlyMap<number, number>,
  rows: number,
): number | undefined {
  if (condition.kind === 'predicate') {
    const predicate = at(predicates, condition.predicate);
    const count = counts.get(condition.predicate);
    const isExact = predicate.kind === 'agrees' && predicate.comparator.kind === 'exact';
    return isExact || count !== rows ? count : undefined;
  }
  if (condition.kind !== 'any') {
    return undefined;
  }
  const parts = condition.operands.flatMap((operand) => mostRowsOf(operand, predicates, counts, rows) ?? []);
  const sum = parts.reduce((all, part) => all + part, 0);
  return parts.length < condition.operands.length ? undefined : Math.min(rows, sum);
}

/** For each of the question's predicates, those of the candidates that satisfy it. */
async function testAll(
  remote: RemoteEnquiry,
  { predicates }: Question,
  candidates: readonly number[],
): Promise<Map<number, Set<number>>> {
  const ascending = candidates.toSorted((left, right) => left - right);
  const byAttribute = groupBy(range(0, predicates.length), (number) => at(predicates, number).attribute);
  const answers = await Promise.all(
    Array.from(byAttribute.values(), async (numbers) => {
      const satisfying = await remote.test(numbers, ascending);
      return numbers.map((number, index) => [number, new Set(at(satisfying, index))] as const);
    }),
  );
  return new Map(answers.flat());
}

function isTrue(expression: Expression, isSatisfied: (predicate: number) => boolean): boolean {
  switch (expression.kind) {
    case 'predicate':
      return isSatisfied(expression.predicate);
    case 'not':
      return !isTrue(expression.operand, isSatisfied);
    case 'all':
      return expression.operands.every((operand) => isTrue(operand, isSatisfied));
    case 'any':
      return expression.operands.some((operand) => isTrue(operand, isSatisfied));
  }
}

/** Candidates come in the table's order to a partner that may read, so the first few would not do. */
function draw(candidates: readonly number[], most: number, random: Random): number[] {
  const left = [...candidates];
  return range(0, Math.min(most, left.length)).flatMap(() => left.splice(random.below(left.length), 1));
}
