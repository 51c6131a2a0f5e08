import { exactKey } from '../../core/comparators/keys/keys.js';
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

  const lookups = await lookupsFor(circuit, predicates, records.rows);
  await (lookups === undefined
    ? records.readAll(visitIfSatisfied)
    : records.lookUp(lookups, visitIfSatisfied));
  return { scanned: lookups === undefined };
}

/** The stored values of one attribute, of which a row must hold one in order to satisfy some node. */
interface Listing {
  readonly attribute: number;
  readonly values: ReadonlyMap<string, number>;
  readonly rows: number;
}

/** Undefined if only a scan will do. */
async function lookupsFor(
  circuit: Circuit,
  predicates: Predicates,
  rows: number,
): Promise<Lookup[] | undefined> {
  const affirmed = circuit.gates
    .flatMap(({ operands }) => operands.filter((operand) => (operand & 1) === 0))
    .map((operand) => operand >>> 1)
    .filter((node) => predicates.isDefined(node));
  const listings = new Map<number, Listing | undefined>();
  const listed = (node: number): Listing | undefined =>
    listings.get(node) ?? listings.set(node, listingOf(node, circuit, predicates)).get(node);
  const plan = (): readonly Path[] => accessPlan(circuit, rows, (node) => listed(node)?.rows);

  await predicates.search(affirmed);
  let paths = plan();
  if (cost(paths) > COSTLY_SHARE * rows && affirmed.some((one) => predicates.rowsOf(one) === undefined)) {
    await predicates.searchWithoutIndex(affirmed);
    paths = plan();
  }
  if (paths.some((path) => path.predicates.length === 0)) {
    return undefined;
  }

  const lookups = paths.map((path) => path.predicates.flatMap((node) => listed(node) ?? []).map(keysOf));
  // All the paths of a single predicate go through the index as one list of keys.
  const alone = [...new Set(lookups.filter((lookup) => lookup.length === 1).flat(2))];
  const joint = lookups.filter((lookup) => lookup.length > 1);
  return alone.length === 0 ? joint : [[alone], ...joint];
}

/** For a predicate, and for "this predicate and not that one" on one attribute. */
function listingOf(node: number, circuit: Circuit, predicates: Predicates): Listing | undefined {
  const gate = circuit.gates[node - circuit.predicates];
  const [wanted = 2 * node, unwanted, ...others] = gate?.operands ?? [];
  const values = wanted & 1 ? undefined : predicates.valuesOf(wanted >>> 1);
  if (values === undefined) {
    return undefined;
  }
  const attribute = predicates.attributeOf(wanted >>> 1);
  if (gate === undefined) {
    return { attribute, values, rows: predicates.rowsOf(node) ?? 0 };
  }
  const isDifference =
    gate.kind === 'all' && others.length === 0 && unwanted !== undefined && (unwanted & 1) === 1;
  const excluded = unwanted === undefined ? -1 : unwanted >>> 1;
  if (!isDifference || !predicates.isDefined(excluded) || predicates.attributeOf(excluded) !== attribute) {
    return undefined;
  }
  const left = [...values].filter(([value]) => !predicates.holdsForValues(excluded, [value]));
  return { attribute, values: new Map(left), rows: left.reduce((sum, [, count]) => sum + count, 0) };
}

function keysOf({ attribute, values }: Listing): number[] {
  return Array.from(values.keys(), (value) => exactKey(attribute, value));
}
