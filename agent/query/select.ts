import type { Circuit } from '../../core/protocol/gates.js';
import { accessPlan, cost, type Path } from './access-plan.js';
import { evaluator } from './evaluator.js';
import type { Predicates } from './predicates.js';
import type { Lookup, Records, VisitRecord } from './records.js';

/** A plan that reads more than this share of the rows is worth a pass over the distinct values to improve. */
const COSTLY_SHARE = 0.25;

/**
 * Visits every row that satisfies the circuit, some perhaps more than once. The index proposes rows and the
 * comparators decide, so a hash collision costs only time. Says whether every row had to be read.
 */
export async function selectRows(
  circuit: Circuit,
  predicates: Predicates,
  records: Records,
  visit: VisitRecord,
): Promise<{ readonly scanned: boolean }> {
  const satisfies = evaluator(circuit, (predicate, cells) => predicates.holdsForCells(predicate, cells));
  const visitIfSatisfied: VisitRecord = (row, cells) => {
    if (satisfies(cells)) {
      visit(row, cells);
    }
  };

  const paths = await planFor(circuit, predicates, records.rows);
  const scanned = paths.some((path) => path.predicates.length === 0);
  await (scanned
    ? records.readAll(visitIfSatisfied)
    : records.lookUp(lookupsFor(paths, predicates), visitIfSatisfied));
  return { scanned };
}

async function planFor(circuit: Circuit, predicates: Predicates, rows: number): Promise<readonly Path[]> {
  const affirmed = circuit.gates
    .flatMap(({ operands }) => operands.filter((operand) => (operand & 1) === 0))
    .map((operand) => operand >>> 1)
    .filter((node) => predicates.isDefined(node));
  const plan = (): readonly Path[] =>
    accessPlan(circuit, rows, (predicate) =>
      predicates.isListable(predicate) ? predicates.rowsOf(predicate) : undefined,
    );

  await predicates.search(affirmed);
  const byIndexAlone = plan();
  const isAllFound = affirmed.every((predicate) => predicates.rowsOf(predicate) !== undefined);
  if (isAllFound || cost(byIndexAlone) <= COSTLY_SHARE * rows) {
    return byIndexAlone;
  }
  await predicates.searchWithoutIndex(affirmed);
  return plan();
}

/** All the paths of a single predicate go through the index as one list of keys. */
function lookupsFor(paths: readonly Path[], predicates: Predicates): Lookup[] {
  const lookups = paths.map((path) => path.predicates.map((predicate) => predicates.keysOf(predicate)));
  const alone = [...new Set(lookups.filter((lookup) => lookup.length === 1).flat(2))];
  const joint = lookups.filter((lookup) => lookup.length > 1);
  return alone.length === 0 ? joint : [[alone], ...joint];
}
