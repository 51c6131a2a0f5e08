// Blockers as a model file writes them, and which rows pass them by docs/blockers.md. It imports no product code.
import type { Dice } from '../support/dice.js';
import { holds, rememberingAgreement, type Table, type Values } from './brute-force.js';
import { randomCondition } from './random-models.js';
import type { World } from './random-tables.js';

export function randomBlockers(dice: Dice, world: World) {
  const name = () => dice.pick(world.attributes).name;
  const texts = world.attributes.filter(({ type }) => type === 'text');
  const named = (condition) => {
    const kind = ['all', 'any'].find((one) => one in condition);
    if (kind !== undefined) {
      return { [kind]: condition[kind].map(named) };
    }
    return condition.swapped || condition.oneValue ? condition : { attribute: name(), ...condition };
  };
  const rule = () => ({ rule: named(randomCondition(dice, world, world.attributes, 2)) });
  const kinds = [
    () => ({ equal: dice.several(1, 3, name) }),
    () =>
      texts.length > 0
        ? { shared: dice.pick(texts).name, min: dice.between(2, 6), tokens: 'bigrams' }
        : rule(),
    rule,
    rule,
    () => ({ topK: name(), k: dice.between(1, 3), tokens: 'trigrams' }),
    () => ({ sortedNeighbourhood: name(), window: dice.between(1, 2) }),
  ];
  return dice.several(1, dice.pick([1, 3]), () => dice.pick(kinds)());
}

/** The ids of the rows that pass one of the blockers. */
export function passingByBruteForce(keep, table: Table, enquiry: Values): Set<string> {
  const agrees = rememberingAgreement();
  const ours = (attribute) => enquiry[attribute] ?? [];
  const cell = ({ values }, attribute) =>
    table.attributes.includes(attribute) ? (values[attribute] ?? []) : [];

  const passing = keep.flatMap((blocker) => {
    const attribute = blocker.topK ?? blocker.sortedNeighbourhood;
    if (attribute === undefined) {
      const condition = blocker.rule ?? { comparator: blocker.shared ? 'shared' : 'exact', min: blocker.min };
      return table.rows.filter((row) =>
        holds(condition, [blocker.equal ?? blocker.shared].flat(), {
          agrees,
          ours,
          theirs: (name) => cell(row, name),
        }),
      );
    }
    const distinct = [...new Set<string>(table.rows.flatMap((row) => cell(row, attribute)))].sort();
    const picked = ours(attribute).flatMap((own) => pickedBy(blocker, own, distinct));
    return table.rows.filter((row) => cell(row, attribute).some((value) => picked.includes(value)));
  });
  return new Set(passing.map(({ id }) => id));
}

function pickedBy({ k, window }, own: string, sorted: string[]): string[] {
  if (window !== undefined) {
    // The only numbers in these tables are whole.
    const size = (value) => (/^\d+$/.test(value) ? Number(value) : Number.MAX_VALUE);
    const all = [...new Set([...sorted, own])].sort().sort((left, right) => size(left) - size(right));
    return all.filter((_, position) => Math.abs(position - all.indexOf(own)) <= window);
  }
  const tokensOf = (value: string): string[] => {
    const points = [...` ${value} `];
    const trigrams = points.slice(2).map((_, start) => points.slice(start, start + 3).join(''));
    return [...new Set(trigrams)];
  };
  const common = (value) => tokensOf(value).filter((token) => tokensOf(own).includes(token));

  const holders = new Map<string, number>();
  sorted.flatMap(tokensOf).forEach((token) => holders.set(token, (holders.get(token) ?? 0) + 1));
  const weight = (token) => Math.round(100 * Math.log(1 + sorted.length / holders.get(token)));
  const squares = (list: string[]) => list.reduce((sum, token) => sum + weight(token) ** 2, 0);
  const nearest = sorted
    .map((value) => ({ value, score: squares(common(value)) / Math.sqrt(squares(tokensOf(value))) }))
    .filter(({ score }) => score > 0)
    .sort((left, right) => right.score - left.score);
  return [own, ...nearest.slice(0, k).map(({ value }) => value)];
}
