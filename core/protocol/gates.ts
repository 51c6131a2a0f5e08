import { at } from '../collections/at.js';
import type { Expression } from '../logic/expression.js';
import { MatchtreeError } from '../runtime/errors.js';
import { MAX_EXPRESSION_CODES, MAX_GATES } from './limits.js';
import { malformed } from './malformed.js';

/** An expression as the protocol carries it: see `Select` in agent.proto. The last gate is the whole. */
export interface Circuit {
  /** How many predicates there are. Nodes from this number on are gates. */
  readonly predicates: number;
  readonly gates: readonly Gate[];
}

export interface Gate {
  readonly kind: 'all' | 'any';
  /** Each is twice a node's number, plus one if it is negated. */
  readonly operands: readonly number[];
}

/** Writes each distinct part of the expression once. `numbers` gives each predicate's number on the wire. */
export function packGates(expression: Expression, numbers: readonly number[], predicates: number): number[] {
  const codes: number[] = [];
  const operandOfPart = new Map<Expression, number>();
  const operandOfGate = new Map<string, number>();

  const addGate = (kind: Gate['kind'], operands: readonly number[]): number => {
    const gate = [2 * operands.length + (kind === 'any' ? 1 : 0), ...operands];
    const spelling = String.fromCharCode(...gate);
    let operand = operandOfGate.get(spelling);
    if (operand === undefined) {
      operand = 2 * (predicates + operandOfGate.size);
      operandOfGate.set(spelling, operand);
      codes.push(...gate);
    }
    return operand;
  };

  const operandOf = (part: Expression): number => {
    switch (part.kind) {
      case 'predicate':
        return 2 * at(numbers, part.predicate);
      case 'not':
        return operandOf(part.operand) ^ 1;
      case 'all':
      case 'any': {
        const operand = operandOfPart.get(part) ?? addGate(part.kind, part.operands.map(operandOf));
        operandOfPart.set(part, operand);
        return operand;
      }
    }
  };

  const whole = operandOf(expression);
  if (expression.kind === 'predicate' || expression.kind === 'not') {
    codes.push(2, whole);
  }
  return codes;
}

export function unpackGates(codes: readonly number[], predicates: number): Circuit {
  if (codes.length > MAX_EXPRESSION_CODES) {
    throw tooLarge(`${codes.length} codes`, MAX_EXPRESSION_CODES);
  }
  const gates: Gate[] = [];
  for (let position = 0; position < codes.length;) {
    const header = at(codes, position);
    const end = position + 1 + (header >>> 1);
    if (end > codes.length) {
      throw malformed(`gate ${gates.length} has fewer operands than its header says`);
    }
    const operands = codes.slice(position + 1, end);
    if (operands.some((operand) => operand >>> 1 >= predicates + gates.length)) {
      throw malformed(`gate ${gates.length} has an operand that is neither a predicate nor an earlier gate`);
    }
    gates.push({ kind: header & 1 ? 'any' : 'all', operands });
    position = end;
  }
  if (gates.length === 0) {
    throw malformed('an expression has no gate');
  }
  if (gates.length > MAX_GATES) {
    throw tooLarge(`${gates.length} gates`, MAX_GATES);
  }
  return { predicates, gates };
}

function tooLarge(size: string, limit: number): MatchtreeError {
  return new MatchtreeError(
    'limit',
    `An expression has ${size}; the limit is ${limit}. Select a superset, and test its candidates.`,
    { per: 'enquiry' },
  );
}
