import { at } from '../../core/collections/at.js';
import { editDistance } from '../../core/comparators/edit-distance.js';
import { probeKeys } from '../../core/comparators/edit-keys.js';
import { Coalescer } from '../../core/runtime/coalescer.js';
import { forEachRow, integerArray } from '../../core/runtime/postgres.js';
import type { Snapshot } from '../index/live-index.js';

/** A lookup under more values than this is no quicker than a scan, and the list would cost memory. */
const MOST_NEIGHBOURS = 4096;

/** The most values that keys may propose for one search, since they are all in memory at once. */
const MOST_PROPOSED = 20_000;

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

  /** Takes lines that are by turns a value and its count. */
  considerList(list: string): void {
    const lines = list.split('\n');
    for (let index = 1; index < lines.length; index += 2) {
      this.consider(lines[index - 1] ?? '', Number(lines[index]));
    }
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
    const overflowed: number[] = [];
    await forEachRow<[number, number, string | null]>(
      connection,
      {
        name: `probe_${layout.id}`,
        // A search's finds come as one string, because a row costs more to send and parse than to confirm.
        text: `SELECT s.position::integer - 1, d.found::integer, d.list
               FROM unnest($1::smallint[], $2::text[], $3::boolean[])
                 WITH ORDINALITY AS s (attribute, keys, exact, position)
               CROSS JOIN LATERAL (
                 SELECT count(*) AS found, string_agg(value || E'\\n' || rows, E'\\n') AS list
                 FROM (
                   SELECT value, rows FROM ${layout.dictionary}
                   WHERE s.exact AND keys @> s.keys::integer[] AND attribute = s.attribute
                   UNION ALL
                   SELECT value, rows FROM ${layout.dictionary}
                   WHERE NOT s.exact AND keys && s.keys::integer[] AND attribute = s.attribute
                   LIMIT ${MOST_PROPOSED + 1}
                 ) AS proposed
               ) AS d`,
        values: [searches.map(({ attribute }) => attribute), keys, searches.map(({ edits }) => edits === 0)],
      },
      ([position, found, list]) => {
        if (found > MOST_PROPOSED) {
          overflowed.push(position);
        } else {
          at(finds, position).considerList(list ?? '');
        }
      },
    );
    for (const position of overflowed) {
      finds[position] = await this.readAllValues(at(searches, position));
    }
    return finds;
  }

  /** For a search that keys do not help: it is beyond the indexed depth, or they proposed too much. */
  private async readAllValues(search: Search): Promise<Finds> {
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
