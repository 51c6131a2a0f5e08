import { groupBy } from '../../core/collections/group-by.js';
import { leastBy } from '../../core/collections/least-by.js';
import type { Circuit } from '../../core/protocol/gates.js';
import type { Predicates } from '../query/predicates.js';
import type { Records } from '../query/records.js';
import { selectRows } from '../query/select.js';

/**
 * Decides whether an enquiry singles a row out, by counting the rows that fit the enquiry as well as it does.
 * They are counted, not estimated: a postcode and its city would multiply to a rarity that they do not have.
 */
export class Rarity {
  private readonly verdicts = new Map<string, Promise<boolean>>();

  constructor(
    private readonly predicates: Predicates,
    private readonly records: Records,
    private readonly mostAlike: number,
  ) {}

  /** For each row's cells. */
  async singlesOut(rows: readonly string[]): Promise<boolean[]> {
    const defined = this.predicates.allDefined();
    await this.predicates.search(defined);
    const byAttribute = groupBy(
      defined.filter((predicate) => this.predicates.valuesOf(predicate) !== undefined),
      (predicate) => this.predicates.attributeOf(predicate),
    );
    return Promise.all(
      rows.map((cells) => {
        const evidence = Array.from(byAttribute.values(), (own) => this.evidenceIn(own, cells)).filter(
          (own) => own.length > 0,
        );
        const key = evidence.join(';');
        const verdict = this.verdicts.get(key) ?? this.fewFit(evidence);
        this.verdicts.set(key, verdict);
        return verdict;
      }),
    );
  }

  /**
   * The rarest of one attribute's predicates that the row satisfies, and all those on the enquiry's other values:
   * a caller who tries a hundred birth dates has said a hundredth as much with each.
   */
  private evidenceIn(predicates: readonly number[], cells: string): number[] {
    const satisfied = predicates.filter((predicate) => this.predicates.holdsForCells(predicate, cells));
    const rarest = leastBy(satisfied, (predicate) => this.rowsOf([predicate]));
    return rarest === undefined
      ? []
      : predicates.filter((other) => other === rarest || this.predicates.areAlternatives(rarest, other));
  }

  private async fewFit(evidence: readonly (readonly number[])[]): Promise<boolean> {
    if (
      evidence.length === 0 ||
      evidence.some((alternatives) => this.rowsOf(alternatives) <= this.mostAlike)
    ) {
      return evidence.length > 0;
    }
    const { size } = this.predicates;
    const circuit: Circuit = {
      predicates: size,
      gates: [
        ...evidence.map((alternatives) => ({
          kind: 'any' as const,
          operands: alternatives.map((one) => 2 * one),
        })),
        { kind: 'all', operands: evidence.map((_, gate) => 2 * (size + gate)) },
      ],
    };
    const fitting = new Set<number>();
    await selectRows(
      circuit,
      this.predicates,
      this.records,
      (row) => fitting.size <= this.mostAlike && fitting.add(row),
    );
    return fitting.size <= this.mostAlike;
  }

  private rowsOf(predicates: readonly number[]): number {
    return predicates.reduce((rows, predicate) => rows + (this.predicates.rowsOf(predicate) ?? Infinity), 0);
  }
}
