import { expect, it } from 'vitest';
import { ColumnPacker, unpackColumn } from '../../core/protocol/column.js';
import { packGates, unpackGates } from '../../core/protocol/gates.js';
import { packNumbers, unpackNumbers } from '../../core/protocol/number-set.js';
import { Fetched, NumberSet } from '../../proto/generated/matchtree/v1/agent.js';
import type { Dice } from '../support/dice.js';
import { attempt, fuzz, mutatedBytes } from './fuzz.js';

const PREDICATES = 4;

/** Through the wire. Bytes that protobuf itself cannot decode never reach our readers. */
function sent(type, message, damage = (bytes) => bytes) {
  const bytes = damage(type.encode(message).finish());
  try {
    return type.decode(bytes);
  } catch {
    return undefined;
  }
}

/** Sparse, dense or in runs, so that each form is at times the shortest. */
function members(dice: Dice) {
  const step = dice.pick([
    () => dice.between(1, 100_000),
    () => dice.between(1, 3),
    () => (dice.chance(0.95) ? 1 : 500),
  ]);
  let last = dice.pick([0, 23, 24, 2 ** 31 - 40, 2 ** 32 - 2e7]) - 1;
  return dice.several(0, 100, () => (last += step()));
}

/** As agent.proto defines the three forms. */
function holds({ gaps, runs, bitmap, base }, number: number) {
  const sum = (list, count) => list.slice(0, count).reduce((total, one) => total + one, base);
  return (
    gaps.some((_, index) => sum(gaps, index + 1) + index === number) ||
    runs.some((_, index) => index % 2 === 1 && sum(runs, index) <= number && number < sum(runs, index + 1)) ||
    (bitmap[Math.floor((number - base) / 8)] & (1 << ((number - base) % 8))) > 0
  );
}

it('carries any set of candidates whole, in each of its forms', () =>
  fuzz(300, ['gaps', 'runs', 'bitmap'], (dice) => {
    const numbers = members(dice);
    const set = sent(NumberSet, packNumbers(numbers));
    expect(unpackNumbers(set, 2 ** 32)).toEqual(numbers);
    return ['runs', 'bitmap'].find((form) => set[form].length > 0) ?? 'gaps';
  }));

it('reads a damaged set as ascending members of it, within the bounds, or refuses it', () =>
  fuzz(500, ['read', 'refused', 'undecodable'], (dice) => {
    const numbers = members(dice);
    const set = sent(NumberSet, packNumbers(numbers), (bytes) => mutatedBytes(dice, bytes));
    if (set === undefined) {
      return 'undecodable';
    }
    const [end, most] = [dice.pick([(numbers.at(-1) ?? 0) + 1, 2 ** 32]), dice.between(0, 40)];
    const { value } = attempt(() => unpackNumbers(set, end, most));
    if (value === undefined) {
      return 'refused';
    }
    expect(value.length).toBeLessThanOrEqual(most);
    const isSound = (number, index) =>
      number < end && number > (value[index - 1] ?? -1) && holds(set, number);
    expect(value.filter(isSound)).toEqual(value);
    return 'read';
  }));

function cellsOf({ rows, owners, references, values }) {
  const cells = Array.from({ length: rows }, () => []);
  owners.forEach((row, index) => cells[row].push(values[references[index]]));
  return cells;
}

it('carries a column whole, and reads a damaged one as cells of its own values, or refuses it', () =>
  fuzz(500, ['read', 'refused', 'undecodable'], (dice) => {
    const cells = dice.several(0, 20, () => dice.several(0, 3, () => dice.word([...'aé😀 '], 2)));
    const packer = new ColumnPacker();
    cells.forEach((cell) => packer.add(cell));
    expect(cellsOf(unpackColumn(sent(Fetched, packer.finish([])), false))).toEqual(cells);

    const damaged = sent(Fetched, packer.finish([]), (bytes) => mutatedBytes(dice, bytes));
    if (damaged === undefined) {
      return 'undecodable';
    }
    const { value } = attempt(() => unpackColumn(damaged, false));
    if (value === undefined) {
      return 'refused';
    }
    expect(damaged.values.split('\n')).toEqual(expect.arrayContaining(cellsOf(value).flat()));
    return 'read';
  }));

function expression(dice: Dice, depth: number) {
  const kind = depth === 0 ? 'predicate' : dice.pick(['predicate', 'not', 'all', 'any', 'all', 'any']);
  const part = () => expression(dice, depth - 1);
  if (kind === 'predicate') {
    return { kind, predicate: dice.between(0, PREDICATES - 1) };
  }
  return kind === 'not' ? { kind, operand: part() } : { kind, operands: dice.several(0, 3, part) };
}

function truthOf({ kind, predicate, operand, operands }, truths: boolean[]) {
  if (kind === 'predicate' || kind === 'not') {
    return kind === 'not' ? !truthOf(operand, truths) : truths[predicate];
  }
  return operands[kind === 'all' ? 'every' : 'some']((one) => truthOf(one, truths));
}

/** Throws if a gate reads a node that has no value yet. */
function outputOf({ gates }, truths: boolean[]) {
  const nodes = [...truths];
  for (const { kind, operands } of gates) {
    const inputs = operands.map((code) => nodes[Math.floor(code / 2)].valueOf() !== (code % 2 === 1));
    nodes.push(kind === 'all' ? !inputs.includes(false) : inputs.includes(true));
  }
  return nodes.at(-1);
}

it('carries an expression with its truth, and reads damaged gates as a circuit without a loop, or refuses them', () =>
  fuzz(500, ['read', 'refused'], (dice) => {
    const whole = expression(dice, 4);
    const codes = packGates(whole, [0, 1, 2, 3], PREDICATES);
    const truths = dice.several(PREDICATES, PREDICATES, () => dice.chance(0.5));
    expect(outputOf(unpackGates(codes, PREDICATES), truths)).toBe(truthOf(whole, truths));

    const code = dice.pick([dice.between(0, 30), 2 ** 31, 2 ** 32 - 1]);
    const damaged = codes.toSpliced(dice.between(0, codes.length), dice.between(0, 1), code);
    const { value } = attempt(() => unpackGates(damaged, PREDICATES));
    if (value === undefined) {
      return 'refused';
    }
    expect(outputOf(value, truths)).toBeTypeOf('boolean');
    return 'read';
  }));
