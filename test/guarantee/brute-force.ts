// The truth that every strategy is held to: score every row, in exact arithmetic. It imports no product code.
import { textbookDistance } from '../support/textbook-distance.js';
import { compare, fractionOf, oddsOf, ONE, over, probabilityOf, times, toNumber } from './fractions.js';

/** Normalised values by attribute. A list may be absent or empty, and may repeat a value. */
export type Values = Record<string, string[]>;

export interface Table {
  attributes: string[];
  rows: { id: string; values: Values }[];
}

export type Expected = ReturnType<typeof scoreEveryRow>[number];

/** `model` is the content of a model file, with every comparison named and every level labelled. */
export function scoreEveryRow(model, table: Table, enquiry: Values) {
  const priorOdds = oddsOf(fractionOf(model.prior));
  const agrees = rememberingAgreement();
  const rowsHolding = rememberingCounts(table);

  return table.rows.map(({ id, values }) => {
    const pair = {
      agrees,
      rowsHolding,
      rows: table.rows.length,
      ours: (attribute) => enquiry[attribute] ?? [],
      theirs: (attribute) => (table.attributes.includes(attribute) ? (values[attribute] ?? []) : []),
    };
    const reasons = model.comparisons.map((comparison) => reasonFor(comparison, pair));
    const ratio = reasons.reduce((product, reason) => times(product, reason.ratio), ONE);
    const probability = probabilityOf(times(priorOdds, ratio));
    const toMatch = compare(probability, fractionOf(model.thresholds.match));
    const toPossible = compare(probability, fractionOf(model.thresholds.possible));
    return {
      id,
      decision: toMatch >= 0 ? 'match' : toPossible >= 0 ? 'possible' : 'non-match',
      probability,
      weight: Math.log2(toNumber(ratio)),
      isOnMatchThreshold: toMatch === 0,
      isOnPossibleThreshold: toPossible === 0,
      reasons,
    };
  });
}

export function reportedByBruteForce(model, table: Table, enquiry: Values) {
  return scoreEveryRow(model, table, enquiry).filter(({ decision }) => decision !== 'non-match');
}

export const attributesOf = (comparison): string[] => comparison.attributes ?? [comparison.attribute];

/** Whether a level is a single exact comparison, as a term frequency needs. */
export function isSingleExact(level, attributes: string[]) {
  const isExact = level.comparator === 'exact' || level.max === 0;
  return isExact && (level.attribute !== undefined || attributes.length === 1);
}

function reasonFor(comparison, pair) {
  const { name, levels, termFrequency } = comparison;
  const attributes = attributesOf(comparison);
  const agreed = levels.slice(0, -1).find((level) => holds(level, attributes, pair));
  const isComparable = attributes.some((one) => pair.ours(one).length > 0 && pair.theirs(one).length > 0);
  if (agreed === undefined && !isComparable) {
    return { comparison: name, level: 'missing', isAgreement: false, ratio: ONE };
  }

  const level = agreed ?? levels.at(-1);
  const reason = { comparison: name, level: level.label, isAgreement: agreed !== undefined };
  if (!termFrequency || level !== levels.find((one) => isSingleExact(one, attributes))) {
    return { ...reason, ratio: over(fractionOf(level.m), fractionOf(level.u)) };
  }
  const attribute = level.attribute ?? attributes[0];
  const against = level.against ?? attribute;
  const shared = pair.ours(attribute).filter((value) => pair.theirs(against).includes(value));
  const rowsWithValue = Math.min(...shared.map((value) => pair.rowsHolding(against, value)));
  const u = [BigInt(rowsWithValue), BigInt(pair.rows)] as const;
  return { ...reason, ratio: over(fractionOf(level.m), u), rowsWithValue };
}

function holds(condition, attributes: string[], pair): boolean {
  if (condition.all) {
    return condition.all.every((part) => holds(part, attributes, pair));
  }
  if (condition.any) {
    return condition.any.some((part) => holds(part, attributes, pair));
  }
  return (condition.attribute ? [condition.attribute] : attributes).every((attribute) => {
    const theirs = pair.theirs(condition.against ?? attribute);
    return pair.ours(attribute).some((our) => theirs.some((their) => pair.agrees(our, their, condition.max)));
  });
}

/** Whether two values are within so many edits. Tables repeat their values, so distances are remembered. */
export function rememberingAgreement() {
  const distances = new Map<string, Map<string, number>>();
  return (left: string, right: string, edits = 0) => {
    if (edits === 0) {
      return left === right;
    }
    const fromLeft = distances.get(left) ?? new Map();
    distances.set(left, fromLeft);
    if (!fromLeft.has(right)) {
      fromLeft.set(right, textbookDistance(left, right));
    }
    return fromLeft.get(right) <= edits;
  };
}

/** How many rows hold a value of an attribute. */
export function rememberingCounts(table: Table) {
  const counts = new Map<string, number>();
  return (attribute: string, value: string): number => {
    const key = `${attribute}=${value}`;
    if (!counts.has(key)) {
      counts.set(key, table.rows.filter(({ values }) => values[attribute]?.includes(value)).length);
    }
    return counts.get(key);
  };
}
