import { at } from '../../core/collections/at.js';
import { editDistance } from '../../core/comparators/edit-distance.js';
import { probeKeys } from '../../core/comparators/edit-keys.js';
import { Coalescer } from '../../core/runtime/coalescer.js';
import { forEachRow, integerArray } from '../../core/runtime/postgres.js';
import type { Snapshot } from '../index/live-index.js';

/** A lookup under more values than this is no quicker than a scan, and the list would cost memory. */
const MOST_NEIGHBOURS = 4096;

/** The stored values within some number of edits of a sought one. */
export interface Neighbourhood {
  /** The values at each distance from 0. It stops short of a distance at which they are too many to list. */
  readonly valuesAt: readonly (readonly string[])[];
  /** The sum of the counts of the values at each distance from 0. It never stops short. */
  readonly rowsAt: readonly number[];
}

interface Search {
  readonly attribute: number;
  readonly value: string;
  readonly edits: number;
}

/** Gathers the stored values that a search confirms. */
class Finds implements Neighbourhood {
  readonly valuesAt: string[][];
  readonly rowsAt: number[];

  constructor(private readonly search: Search) {
    this.valuesAt = Array.from({ length: search.edits + 1 }, () => []);
    this.rowsAt = new Array<number>(search.edits + 1).fill(0);
  }

  consider(value: string, rows: number): void {
    const edits = editDistance(this.search.value, value, this.search.edits);
    if (edits <= this.search.edits) {
      this.rowsAt[edits] = at(this.rowsAt, edits) + rows;
      if ((this.valuesAt[edits]?.push(value) ?? 0) > MOST_NEIGHBOURS) {
        this.valuesAt.length = edits;
      }
    }
  }
}

/** The distinct values of a snapshot, and their counts. Searches made together share one SQL statement. */
export class Dictionary {
  private readonly byKeys = new Coalescer<Search, Neighbourhood>((searches) => this.probe(searches));

  constructor(private readonly snapshot: Snapshot) {}

  around(attribute: number, value: string, edits: number): Promise<Neighbourhood> {
    const search = { attribute, value, edits };
    const indexed = edits <= at(this.snapshot.layout.schemes, attribute).depth;
    return indexed ? this.byKeys.ask(search) : this.readAllValues(search);
  }

  /** How many rows hold each of these values. */
  async counts(attribute: number, values: readonly string[]): Promise<number[]> {
    const found = await this.probe(values.map((value) => ({ attribute, value, edits: 0 })));
    return found.map(({ rowsAt }) => at(rowsAt, 0));
  }

  private async probe(searches: readonly Search[]): Promise<Neighbourhood[]> {
    const { connection, layout } = this.snapshot;
    const finds = searches.map((search) => new Finds(search));
    const keys = searches.map(({ attribute, value, edits }) =>
      integerArray(probeKeys(at(layout.schemes, attribute), value, edits)),
    );
    await forEachRow<[number, string, number]>(
      connection,
      {
        name: `probe_${layout.id}`,
        text: `SELECT s.position::integer, d.value, d.rows
               FROM unnest($1::smallint[], $2::text[]) WITH ORDINALITY AS s (attribute, keys, position)
               CROSS JOIN LATERAL (
                 SELECT value, rows FROM ${layout.dictionary}
                 WHERE keys && s.keys::integer[] AND attribute = s.attribute
                 OFFSET 0
               ) AS d`,
        values: [integerArray(searches.map(({ attribute }) => attribute)), keys],
      },
      ([position, value, rows]) => at(finds, position - 1).consider(value, rows),
    );
    return finds;
  }

  /** For a distance beyond the indexed depth, which has no keys. */
  private async readAllValues(search: Search): Promise<Neighbourhood> {
    const { connection, layout } = this.snapshot;
    const finds = new Finds(search);
    await forEachRow<[string, number]>(
      connection,
      {
        text: `SELECT value, rows FROM ${layout.dictionary} WHERE attribute = $1`,
        values: [search.attribute],
      },
      ([value, rows]) => finds.consider(value, rows),
    );
    return finds;
  }
}
