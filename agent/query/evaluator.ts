import { at } from '../../core/collections/at.js';
import type { Circuit } from '../../core/protocol/gates.js';

const UNSEEN = 0;
const FALSE = 1;
const TRUE = 2;

/** Makes a function that says whether a row satisfies the circuit. It works out each node at most once. */
export function evaluator(
  circuit: Circuit,
  satisfies: (predicate: number, cells: string) => boolean,
): (cells: string) => boolean {
  const seen = new Uint8Array(circuit.predicates + circuit.gates.length);

  const holds = (operand: number, cells: string): boolean => {
    const node = operand >>> 1;
    if (seen[node] === UNSEEN) {
      const value = node < circuit.predicates ? satisfies(node, cells) : gateHolds(node, cells);
      seen[node] = value ? TRUE : FALSE;
    }
    return seen[node] === (operand & 1 ? FALSE : TRUE);
  };

  const gateHolds = (node: number, cells: string): boolean => {
    const { kind, operands } = at(circuit.gates, node - circuit.predicates);
    const decisive = kind === 'any';
    for (const operand of operands) {
      if (holds(operand, cells) === decisive) {
        return decisive;
      }
    }
    return !decisive;
  };

  return (cells) => {
    seen.fill(UNSEEN);
    return gateHolds(seen.length - 1, cells);
  };
}
