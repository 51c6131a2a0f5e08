import { at } from '../../core/collections/at.js';
import type { Circuit } from '../../core/protocol/gates.js';
import { MOST_LISTS_PER_LOOKUP } from './records.js';

/** Reading this many rows and checking them costs about as much as one more pass through the index. */
const FEW_ROWS = 48;

/** In rows read: what starting a pass through a predicate's part of the index costs, and each entry there. */
const COST_OF_PASS = 12;
const COST_OF_ENTRY = 1 / 400;

/** Beyond this many, narrowing a path further multiplies lookups faster than it saves rows. */
const MOST_PATHS = 48;

/** The rows that satisfy all of some indexed predicates. With none, that is every row. */
export interface Path {
  readonly predicates: readonly number[];
  /** Expected, taking the predicates as independent. */
  readonly rows: number;
  readonly cost: number;
}

/**
 * Chooses index lookups that between them find every row satisfying the circuit, and few others. The caller
 * checks the rows found, so the choice affects speed alone.
 *
 * `rowsOf` gives a node's count, or undefined if the index cannot find its rows by one list of keys. A gate that
 * it can is a predicate like any other here.
 */
export function accessPlan(
  circuit: Circuit,
  tableRows: number,
  rowsOf: (predicate: number) => number | undefined,
): readonly Path[] {
  const everyRow: readonly Path[] = [{ predicates: [], rows: Infinity, cost: Infinity }];
  const planOfGate = new Map<number, readonly Path[]>();

  const pathThrough = (predicates: readonly number[]): Path => {
    let rows = predicates.length === 0 ? Infinity : tableRows;
    let passes = 0;
    for (const predicate of predicates) {
      const own = rowsOf(predicate) ?? 0;
      rows *= own / tableRows;
      passes += COST_OF_PASS + own * COST_OF_ENTRY;
    }
    return { predicates, rows, cost: rows + passes };
  };

  const planOf = (operand: number): readonly Path[] => {
    const node = operand >>> 1;
    if (operand & 1) {
      return everyRow;
    }
    const rows = rowsOf(node);
    if (node < circuit.predicates || rows !== undefined) {
      return rows === undefined ? everyRow : rows === 0 ? [] : [pathThrough([node])];
    }
    let plan = planOfGate.get(node);
    if (plan === undefined) {
      const { kind, operands } = at(circuit.gates, node - circuit.predicates);
      plan = kind === 'any' ? withoutNarrower(operands.flatMap(planOf)) : planOfAll(operands);
      planOfGate.set(node, plan);
    }
    return plan;
  };

  /** Any one operand's plan would do. Start from the cheapest, and narrow its large paths by the others. */
  const planOfAll = (operands: readonly number[]): readonly Path[] => {
    const plans = operands.map(planOf).sort((left, right) => Math.sign(cost(left) - cost(right)) || 0);
    return plans.reduce((plan, other) => {
      const large = plan.filter((path) => path.rows > FEW_ROWS).length;
      if (plan === everyRow || plan.length + large * (other.length - 1) > MOST_PATHS) {
        return plan === everyRow ? other : plan;
      }
      return withoutNarrower(plan.flatMap((path) => narrow(path, other)));
    }, everyRow);
  };

  const narrow = (path: Path, other: readonly Path[]): readonly Path[] => {
    if (path.rows <= FEW_ROWS && other.length > 0) {
      return [path];
    }
    const narrowed = other.map(({ predicates }) =>
      pathThrough([...new Set([...path.predicates, ...predicates])].slice(0, MOST_LISTS_PER_LOOKUP)),
    );
    return cost(narrowed) < cost([path]) ? narrowed : [path];
  };

  return planOf(2 * (circuit.predicates + circuit.gates.length - 1));
}

/** In rows read. */
export function cost(plan: readonly Path[]): number {
  return plan.reduce((total, path) => total + path.cost, 0);
}

/** Drops each path whose rows another one finds anyway. */
function withoutNarrower(paths: readonly Path[]): Path[] {
  const kept: Path[] = [];
  for (const path of paths.toSorted((left, right) => left.predicates.length - right.predicates.length)) {
    if (!kept.some((wider) => wider.predicates.every((predicate) => path.predicates.includes(predicate)))) {
      kept.push(path);
    }
  }
  return kept;
}
