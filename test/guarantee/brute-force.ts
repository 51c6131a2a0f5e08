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
  const priorOdds =
    model.prior === 'site'
      ? ([1n, BigInt(Math.max(1, table.rows.length))] as const)
      : oddsOf(fractionOf(model.prior));
  const tallies = model.u === 'site' ? talliesOf(table) : new Map();
  const agrees = rememberingAgreement();
  const rowsHolding = rememberingCounts(table);

  return table.rows.map(({ id, values }) => {
    const pair = {
      agrees,
      rowsHolding,
      tallies,
      rows: table.rows.length,
      ours: (attribute) => enquiry[attribute] ?? [],
      theirs: (attribute) => (table.attributes.includes(attribute) ? (values[attribute] ?? []) : []),
    };
    const reasons = model.comparisons.map((comparison) => reasonFor(comparison, model.comparisons, pair));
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
  const isExact = (level.comparator === 'exact' || level.max === 0) && !level.prepare && !level.swapped;
  return isExact && (level.attribute !== undefined || attributes.length === 1);
}

function agreedLevel(comparison, pair) {
  return comparison.levels.slice(0, -1).find((level) => holds(level, attributesOf(comparison), pair));
}

function reasonFor(comparison, comparisons, pair) {
  const { name, levels, termFrequency, travelsWith = [] } = comparison;
  const attributes = attributesOf(comparison);
  const agreed = agreedLevel(comparison, pair);
  const isComparable = attributes.some((one) => pair.ours(one).length > 0 && pair.theirs(one).length > 0);
  if (agreed === undefined && !isComparable) {
    return { comparison: name, level: 'missing', isAgreement: false, ratio: ONE };
  }

  const level = agreed ?? levels.at(-1);
  const reason = { comparison: name, level: level.label, isAgreement: agreed !== undefined };
  const isAgreeing = (otherName) => {
    const other = comparisons.find((one) => one.name === otherName);
    return other.levels.slice(0, other.agreeing ?? -1).includes(agreedLevel(other, pair));
  };
  const countedWith = travelsWith.map((group) => [group].flat()).find((group) => group.every(isAgreeing));
  if (countedWith !== undefined) {
    return {
      ...reason,
      ratio: over(fractionOf(level.together.m), fractionOf(level.together.u)),
      countedWith,
    };
  }

  const exact = levels.find((one) => isSingleExact(one, attributes));
  const attribute = exact?.attribute ?? attributes[0];
  const against = exact?.against ?? attribute;
  if (!termFrequency || level !== exact) {
    const tally = agreed && exact && pair.tallies.get(against);
    const u = tally?.values > 0 ? scaledChance(level.u, exact.u, tally, termFrequency) : fractionOf(level.u);
    return { ...reason, ratio: over(fractionOf(level.m), u) };
  }
  const shared = pair.ours(attribute).filter((value) => pair.theirs(against).includes(value));
  const rowsWithValue = Math.min(...shared.map((value) => pair.rowsHolding(against, value)));
  const u = [BigInt(rowsWithValue), BigInt(pair.rows)] as const;
  return { ...reason, ratio: over(fractionOf(level.m), u), rowsWithValue };
}

/** As docs/model-file.md defines `u: site`. */
function scaledChance(u: number, exactU: number, tally, termFrequency: boolean) {
  const [values, squares] = [BigInt(tally.values), BigInt(tally.squares)];
  const [top, bottom] = fractionOf(exactU);
  const coincidence = termFrequency
    ? ([squares, values * values] as const)
    : ([(squares - values + 1n) * top, values * (values - 1n) * top + bottom] as const);
  const scaled = over(times(fractionOf(u), coincidence), [top, bottom]);
  return compare(scaled, ONE) > 0 ? ONE : scaled;
}

export function holds(condition, attributes: string[], pair): boolean {
  const agrees = (ours, theirs) =>
    pair.ours(ours).some((our) => pair.theirs(theirs).some((their) => pair.agrees(our, their, condition)));
  if (condition.all) {
    return condition.all.every((part) => holds(part, attributes, pair));
  }
  if (condition.any) {
    return condition.any.some((part) => holds(part, attributes, pair));
  }
  if (condition.swapped) {
    const crossings = [condition.swapped, condition.swapped.toReversed()].filter(
      ([ours, theirs]) => pair.ours(ours).length > 0 && pair.theirs(theirs).length > 0,
    );
    return crossings.length > 0 && crossings.every(([ours, theirs]) => agrees(ours, theirs));
  }
  if (condition.oneValue) {
    const ours = [...new Set(condition.oneValue.flatMap(pair.ours))];
    const theirs = condition.oneValue.map(pair.theirs).filter((cell) => cell.length > 0);
    return ours.length === 1 && theirs.length > 0 && theirs.every((cell) => cell.includes(ours[0]));
  }
  return (condition.attribute ? [condition.attribute] : attributes).every((attribute) =>
    agrees(attribute, condition.against ?? attribute),
  );
}

/** Whether two values agree by a written comparator. Tables repeat their values, so distances are remembered. */
export function rememberingAgreement() {
  const distances = new Map<string, number>();
  const distance = (left: string, right: string) => {
    const key = `${left}\n${right}`;
    return distances.get(key) ?? distances.set(key, textbookDistance(left, right)).get(key);
  };
  const bigramsOf = (value: string) => {
    const points = [...` ${value} `];
    return new Set(points.slice(1).map((point, index) => points[index] + point));
  };
  return (left: string, right: string, { comparator, max, min, within, prepare }) => {
    const thousandths = Math.round(1000 * min);
    if (prepare) {
      // The models' only step keeps the first character.
      return [...left][0] === [...right][0];
    }
    if (comparator === 'shared') {
      return [...bigramsOf(left)].filter((bigram) => bigramsOf(right).has(bigram)).length >= min;
    }
    if (comparator === 'jaccard') {
      const [ours, theirs] = [bigramsOf(left), bigramsOf(right)];
      return (
        1000 * [...ours].filter((bigram) => theirs.has(bigram)).length >=
        thousandths * new Set([...ours, ...theirs]).size
      );
    }
    if (comparator === 'edit-similarity') {
      const longer = Math.max([...left].length, [...right].length);
      return 1000 * distance(left, right) <= (1000 - thousandths) * longer;
    }
    if (comparator === 'years') {
      return Math.abs(parseInt(left) - parseInt(right)) <= within;
    }
    if (max === 'by-length') {
      const shorter = Math.min([...left].length, [...right].length);
      return distance(left, right) <= 1 + [6, 10, 20, 30].filter((length) => shorter > length).length;
    }
    return left === right || (max > 0 && distance(left, right) <= max);
  };
}

/** For each attribute: the sum of its values' counts, and that of their squares. */
export function talliesOf(table: Table) {
  const rowsHolding = rememberingCounts(table);
  return new Map(
    table.attributes.map((attribute) => {
      const held = table.rows.flatMap(({ values }) => [...new Set(values[attribute])]);
      const squares = held.reduce((sum, value) => sum + rowsHolding(attribute, value), 0);
      return [attribute, { values: held.length, squares }];
    }),
  );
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
