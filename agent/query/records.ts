import { at } from '../../core/collections/at.js';
import { range } from '../../core/collections/range.js';
import { Coalescer } from '../../core/runtime/coalescer.js';
import { forEachRow, integerArray } from '../../core/runtime/postgres-bulk.js';
import type { Snapshot } from '../index/live/live-index.js';

/** Each further list costs a pass through the index, and by the third the rows are few. */
export const MOST_LISTS_PER_LOOKUP = 3;

/** No longer key fits a B-tree. */
const MOST_ID_CHARACTERS = 3000;

const HAS_ID = `source_key = ANY ($1) AND concat_ws('#', source_key, part) = ANY ($2)`;

/** The rows that have a key from each of the lists. */
export type Lookup = readonly (readonly number[])[];

export type VisitRecord = (row: number, cells: string) => void;

export interface StoredRecord {
  readonly id: string;
  readonly cells: string;
  readonly spellings: string;
}

interface Search {
  readonly lookups: readonly Lookup[];
  readonly visit: VisitRecord;
}

/** The rows of a snapshot. Requests made together share one SQL statement. */
export class Records {
  private readonly searches = new Coalescer<Search, null>((searches) => this.search(searches));
  private readonly wholeRecords = new Coalescer<readonly number[], StoredRecord[]>((lists) =>
    this.whole(lists),
  );

  constructor(private readonly snapshot: Snapshot) {}

  get rows(): number {
    return this.snapshot.rows;
  }

  /** Visits the rows that each lookup finds. A row may be visited once for each lookup. */
  async lookUp(lookups: readonly Lookup[], visit: VisitRecord): Promise<void> {
    if (lookups.length > 0) {
      await this.searches.ask({ lookups, visit });
    }
  }

  readAll(visit: VisitRecord): Promise<void> {
    return this.read('', [], visit);
  }

  /** Visits the next rows after `row`, in order. */
  readAfter(row: number, most: number, visit: VisitRecord): Promise<void> {
    return this.read('WHERE row > $1 ORDER BY row LIMIT $2', [row, most], visit);
  }

  readById(id: string, visit: VisitRecord): Promise<void> {
    return this.read(`WHERE ${HAS_ID}`, idParameters([id]), visit);
  }

  /** All that is stored of the records that have these ids, in no order. */
  async withIds(ids: readonly string[], most = ids.length): Promise<StoredRecord[]> {
    const { connection, layout } = this.snapshot;
    const { rows } = await connection.query<StoredRecord>(
      `SELECT concat_ws('#', source_key, part) AS id, cells, spellings
       FROM ${layout.records} WHERE ${HAS_ID} LIMIT $3`,
      [...idParameters(ids), most],
    );
    return rows;
  }

  /** The cells of these rows, in the order given. */
  async cellsOf(rows: readonly number[]): Promise<string[]> {
    const found = new Map<number, string>();
    await this.read('WHERE row = ANY ($1)', [integerArray(rows)], (row, cells) => found.set(row, cells));
    return rows.map((row) => inSnapshot(found, row));
  }

  /** All that is stored of these rows, in the order given. */
  wholeOf(rows: readonly number[]): Promise<StoredRecord[]> {
    return rows.length === 0 ? Promise.resolve([]) : this.wholeRecords.ask(rows);
  }

  private read(clause: string, values: unknown[], visit: VisitRecord): Promise<void> {
    const { connection, layout } = this.snapshot;
    return forEachRow<[number, string]>(
      connection,
      { text: `SELECT row, cells FROM ${layout.records} ${clause}`, values },
      ([row, cells]) => visit(row, cells),
    );
  }

  private async search(searches: readonly Search[]): Promise<null[]> {
    const { connection, layout } = this.snapshot;
    const owners: number[] = [];
    const lists = range(0, MOST_LISTS_PER_LOOKUP).map((): (string | null)[] => []);
    searches.forEach(({ lookups }, owner) => {
      for (const lookup of lookups) {
        owners.push(owner);
        lists.forEach((list, position) => {
          list.push(position < lookup.length ? integerArray(at(lookup, position)) : null);
        });
      }
    });
    await forEachRow<[number, number, string]>(
      connection,
      {
        name: `search_${layout.id}`,
        // One fixed statement serves every expression, so Postgres plans nothing for an enquiry.
        text: `SELECT l.owner, r.row, r.cells
               FROM unnest($1::integer[], $2::text[], $3::text[], $4::text[]) AS l (owner, a, b, c)
               CROSS JOIN LATERAL (
                 SELECT row, cells FROM ${layout.records}
                 WHERE l.b IS NULL AND keys && l.a::integer[]
                 UNION ALL
                 SELECT row, cells FROM ${layout.records}
                 WHERE l.b IS NOT NULL AND l.c IS NULL AND keys && l.a::integer[] AND keys && l.b::integer[]
                 UNION ALL
                 SELECT row, cells FROM ${layout.records}
                 WHERE l.c IS NOT NULL
                   AND keys && l.a::integer[] AND keys && l.b::integer[] AND keys && l.c::integer[]
                 OFFSET 0
               ) AS r`,
        values: [integerArray(owners), ...lists],
      },
      ([owner, row, cells]) => at(searches, owner).visit(row, cells),
    );
    return searches.map(() => null);
  }

  private async whole(lists: readonly (readonly number[])[]): Promise<StoredRecord[][]> {
    const { connection, layout } = this.snapshot;
    const found = new Map<number, StoredRecord>();
    await forEachRow<[number, string, string, string]>(
      connection,
      {
        name: `whole_${layout.id}`,
        text: `SELECT row, concat_ws('#', source_key, part), cells, spellings
               FROM ${layout.records} WHERE row = ANY ($1::integer[])`,
        values: [integerArray(lists.flat())],
      },
      ([row, id, cells, spellings]) => found.set(row, { id, cells, spellings }),
    );
    return lists.map((rows) => rows.map((row) => inSnapshot(found, row)));
  }
}

/** For `HAS_ID`. An id is a source row's key, or that key, "#" and the name of a part. Either may hold "#" itself. */
function idParameters(ids: readonly string[]): [keys: string[], ids: string[]] {
  const possible = ids.filter((id) => !id.includes('\0') && id.length <= MOST_ID_CHARACTERS);
  const keys = possible.flatMap((id) => [
    id,
    ...Array.from(id.matchAll(/#/g), ({ index }) => id.slice(0, index)),
  ]);
  return [keys, possible];
}

function inSnapshot<Content>(found: ReadonlyMap<number, Content>, row: number): Content {
  const content = found.get(row);
  if (content === undefined) {
    throw new Error(`Row ${row} vanished from a snapshot.`);
  }
  return content;
}
