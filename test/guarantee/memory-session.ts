import assert from 'node:assert/strict';
import type { RemoteEnquiry, Session } from '../../coordinator/enquiry/session.js';
import type { Dice } from '../support/dice.js';
import { rememberingAgreement, rememberingCounts, type Table, talliesOf } from './brute-force.js';

/**
 * A site in memory, which takes the liberties that the protocol allows: rows in any order, counts that are
 * too high, and fetches in pieces. It refuses what the protocol forbids, and notes what crossed the wire.
 */
export class MemorySite {
  private readonly agrees = rememberingAgreement();
  private readonly rowsHolding;

  constructor(
    private readonly table: Table,
    private readonly dice: Dice,
  ) {
    this.rowsHolding = rememberingCounts(table);
  }

  /** `rows` gives the order in which they become candidates. */
  open(rows = this.dice.shuffled(this.table.rows)) {
    const seen = { predicates: 0, fetches: 0, scans: 0, selected: 0, looseCounts: 0, revealed: new Set() };
    const session: Session = {
      attributes: new Set(this.table.attributes),
      counts: async () => ({ rows: rows.length, tallies: talliesOf(this.table) }),
      start: (predicates) => this.start(rows, predicates, seen),
    };
    return { session, seen };
  }

  private start(rows: Table['rows'], predicates, seen): RemoteEnquiry {
    const { dice } = this;
    const candidates: Table['rows'] = [];
    let latest: number[] | undefined;
    seen.predicates += predicates.length;
    predicates.forEach(({ attribute }) => this.checkPublished(attribute));

    const add = (added: Table['rows'], scanned: boolean) => {
      const first = candidates.length;
      latest = added.map((row) => candidates.push(row) - 1);
      return { first, end: candidates.length, scanned };
    };
    const named = (chosen): number[] => {
      const numbers = chosen === 'latest' ? latest : chosen;
      const isValid = (number, index) => number < candidates.length && number > (numbers[index - 1] ?? -1);
      assert(numbers?.every(isValid), 'Candidates must exist and ascend.');
      return numbers;
    };

    return {
      count: async (numbers) =>
        numbers.map((number) => {
          const predicate = predicates[number];
          assert.equal(predicate.kind, 'agrees');
          const count = rows.filter((row) => this.holds(predicate, row)).length;
          if (predicate.comparator.kind === 'exact' || dice.chance(0.6)) {
            return count;
          }
          seen.looseCounts += 1;
          return count + dice.pick([1, 3, rows.length, 3 * rows.length]);
        }),
      select: async (expression) => {
        const listed = new Set(candidates);
        const added = rows.filter((row) => !listed.has(row) && this.satisfies(expression, predicates, row));
        seen.selected += added.length;
        return add(added, false);
      },
      scan: async (size) => {
        assert(size <= 65_536, 'A scan must stay within the limit.');
        seen.scans += 1;
        return add(rows.slice(candidates.length, candidates.length + size), true);
      },
      test: async (numbers, chosen) => {
        assert.equal(new Set(numbers.map((number) => predicates[number].attribute)).size, 1);
        const asked = named(chosen);
        return numbers.map((number) =>
          asked.filter((one) => this.holds(predicates[number], candidates[one])),
        );
      },
      fetch: async (attribute, chosen, withCounts) => {
        this.checkPublished(attribute);
        seen.fetches += 1;
        const asked = named(chosen);
        const cut = dice.chance(0.3) ? dice.between(0, asked.length) : 0;
        return [asked.slice(0, cut), asked.slice(cut)]
          .filter((piece) => piece.length > 0)
          .map((piece) => ({
            candidates: piece,
            ...this.column(
              attribute,
              piece.map((one) => candidates[one]),
              withCounts,
            ),
          }));
      },
      reveal: async (_attributes, chosen) =>
        new Map(
          named(chosen).map((one) => {
            seen.revealed.add(candidates[one].id);
            return [
              one,
              { id: candidates[one].id, withheld: false, values: revealedOf(this.table, candidates[one]) },
            ];
          }),
        ),
    };
  }

  private checkPublished(attribute: string) {
    assert(this.table.attributes.includes(attribute), `The dataset lacks ${attribute}.`);
  }

  private holds({ kind, attribute, value, comparator }, { values }) {
    assert.notEqual(comparator?.kind, 'prepared', 'A site was asked what is not on the menu.');
    const cell = values[attribute] ?? [];
    return kind === 'missing'
      ? cell.length === 0
      : cell.some((own) => this.agrees(value, own, { ...comparator, comparator: comparator.kind }));
  }

  private satisfies(expression, predicates, row) {
    // Parts are shared, so without memory the work would be exponential.
    const known = new Map();
    const truthOf = (part) => {
      if (!known.has(part)) {
        known.set(part, evaluate(part));
      }
      return known.get(part);
    };
    const evaluate = (part) => {
      switch (part.kind) {
        case 'predicate':
          return this.holds(predicates[part.predicate], row);
        case 'not':
          return !truthOf(part.operand);
        case 'all':
          return part.operands.every(truthOf);
        case 'any':
          return part.operands.some(truthOf);
      }
    };
    return truthOf(expression);
  }

  private column(attribute: string, rows: Table['rows'], withCounts: boolean) {
    const positions = new Map<string, number>();
    const owners: number[] = [];
    const references: number[] = [];
    rows.forEach((row, owner) => {
      for (const value of new Set(row.values[attribute])) {
        positions.set(value, positions.get(value) ?? positions.size);
        owners.push(owner);
        references.push(positions.get(value));
      }
    });
    const values = [...positions.keys()];
    return {
      values,
      counts: withCounts ? values.map((value) => this.rowsHolding(attribute, value)) : [],
      rows: rows.length,
      owners: Uint32Array.from(owners),
      references: Uint32Array.from(references),
    };
  }
}

/** A row as a reveal of every attribute gives it. */
export function revealedOf(table: Table, { values }: Table['rows'][number]) {
  const held = table.attributes.filter((attribute) => values[attribute]?.length > 0);
  return Object.fromEntries(held.map((attribute) => [attribute, [...new Set(values[attribute])]]));
}
