import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { packGates, unpackGates } from '../../../core/protocol/gates.js';

const predicate = (number: number) => ({ kind: 'predicate', predicate: number }) as const;
const not = (operand) => ({ kind: 'not', operand }) as const;
const all = (...operands) => ({ kind: 'all', operands }) as const;
const any = (...operands) => ({ kind: 'any', operands }) as const;

const AS_NUMBERED = [0, 1, 2, 3, 4];

function truthOfExpression(part, truths: boolean[]) {
  if (part.kind === 'predicate') {
    return truths[part.predicate];
  }
  if (part.kind === 'not') {
    return !truthOfExpression(part.operand, truths);
  }
  return part.operands[part.kind === 'all' ? 'every' : 'some']((one) => truthOfExpression(one, truths));
}

function truthOfCircuit({ gates }, truths: boolean[]) {
  const nodes = [...truths];
  for (const { kind, operands } of gates) {
    const inputs = operands.map((operand) => nodes[Math.floor(operand / 2)] !== (operand % 2 === 1));
    nodes.push(kind === 'all' ? !inputs.includes(false) : inputs.includes(true));
  }
  return nodes.at(-1);
}

describe('gates', () => {
  it('spell "3 and (4 or not 0)" as in the protocol\'s example', () => {
    const codes = [5, 8, 1, 4, 6, 10];

    expect(packGates(all(predicate(3), any(predicate(4), not(predicate(0)))), AS_NUMBERED, 5)).toEqual(codes);
    expect(unpackGates(codes, 5).gates).toEqual([
      { kind: 'any', operands: [8, 1] },
      { kind: 'all', operands: [6, 10] },
    ]);
  });

  it('spell true as an "and" of nothing, and false as an "or" of nothing', () => {
    expect(packGates(all(), [], 5)).toEqual([0]);
    expect(packGates(any(), [], 5)).toEqual([1]);
  });

  it('spell a repeated part once', () => {
    const either = () => any(predicate(0), predicate(1));

    expect(packGates(all(either(), not(either())), AS_NUMBERED, 5)).toEqual([5, 0, 2, 4, 10, 11]);
  });

  it('keep the meaning of any expression, with its predicates renumbered', () => {
    const { expression } = fc.letrec((tie) => ({
      expression: fc.oneof(
        { maxDepth: 4 },
        fc.nat(2).map(predicate),
        tie('expression').map(not),
        fc.array(tie('expression'), { maxLength: 3 }).map((parts) => all(...parts)),
        fc.array(tie('expression'), { maxLength: 3 }).map((parts) => any(...parts)),
      ),
    }));
    const numbers = [3, 0, 2];

    const property = fc.property(expression, (whole) => {
      const circuit = unpackGates(packGates(whole as never, numbers, 4), 4);
      const rows = Array.from({ length: 16 }, (_, bits) => [1, 2, 4, 8].map((bit) => (bits & bit) !== 0));
      const ownTruths = (truths) => numbers.map((number) => truths[number]);

      expect(rows.map((truths) => truthOfCircuit(circuit, truths))).toEqual(
        rows.map((truths) => truthOfExpression(whole, ownTruths(truths))),
      );
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });

  it.each([
    ['nothing', [], 'has no gate'],
    ['a gate cut short', [4, 0], 'gate 0 has fewer operands'],
    ['a gate that uses itself', [2, 10], 'gate 0 has an operand that is neither'],
    ['a gate that uses a later one', [0, 2, 14, 0], 'gate 1 has an operand that is neither'],
    ['too many gates', Array(1025).fill(0), '1025 gates; the limit is 1024'],
    ['too many codes', [2 * 8192, ...Array(8192).fill(0)], '8193 codes; the limit is 8192'],
  ])('are refused when they hold %s', (_, codes, problem) => {
    expect(() => unpackGates(codes, 5)).toThrow(problem);
  });

  it('are accepted right up to the limits', () => {
    expect(unpackGates(Array(1024).fill([14, 0, 0, 0, 0, 0, 0, 0]).flat(), 5).gates).toHaveLength(1024);
  });
});
