// A weighted sample that stands for every pair of an enquiry and a row. It is drawn in two passes over the rows,
// with bounded memory, and by hashes of their content, so that neither ids nor the order of rows play a part.
import { at } from '../../../core/collections/at.js';
import { exactKey } from '../../../core/comparators/keys/keys.js';
import { Random, scramble } from '../../../core/synthetic/random.js';
import type { Attribute } from '../../../core/values/entity-type.js';
import { type Cells, cluesOf, valueClue } from './clues.js';
import { Least } from './least.js';

/** More would refine chances that are already known to a fraction of a bit. */
const MOST_ENQUIRIES = 4000;

/** An enquiry follows up its rarest clues, until they lead to this many rows. */
const ROWS_BY_CLUES = 1000;

/** For each enquiry: the rows with the best clues, some of the rest with a clue, and some with none. */
const CANDIDATES = 16;
const NEIGHBOURS = 6;
const STRANGERS = 8;

/** A few enquiries would give too few random pairs to measure a rare level, so each gets more. */
const FEWEST_STRANGERS_IN_ALL = 20_000;
const STRANGER_POOL = 5000;

/** Each call streams all of a file's records anew. */
export type Records = () => AsyncIterable<readonly Cells[]>;

export interface SampledEnquiry {
  readonly cells: Cells;
  /** Only these can be its matches. Each stands for itself alone. */
  readonly candidates: readonly PackedRow[];
  /** Each row of a stratum stands for `weight` rows. */
  readonly strata: readonly { readonly rows: readonly PackedRow[]; readonly weight: number }[];
}

export interface PairSample {
  readonly enquiries: readonly SampledEnquiry[];
  readonly rows: number;
  /** How many rows hold this value, which is one of a sampled enquiry. */
  rowsWith(attribute: number, value: string): number;
}

/** One string takes a tenth of the memory of its cells. */
export interface PackedRow {
  readonly text: string;
  readonly hash: number;
}

export function unpack({ text }: PackedRow): Cells {
  return text.split('\t').map((cell) => (cell === '' ? [] : cell.split('\n')));
}

export async function samplePairs(
  attributes: readonly Attribute[],
  files: { readonly left: Records; readonly right: Records },
  seed: number,
): Promise<PairSample> {
  const drawn = await drawRows(files.left, MOST_ENQUIRIES, seed);
  const enquiries = drawn.map((row) => new Gathering(row, attributes));

  const counts = new Map(enquiries.flatMap(({ clues }) => clues.map((clue) => [clue, 0])));
  const pool = new Least<PackedRow>(STRANGER_POOL);
  const rows = await forEach(files.right, (cells) => {
    offer(pool, pack(cells, seed));
    for (const clue of cluesOf(attributes, cells)) {
      const count = counts.get(clue);
      if (count !== undefined) {
        counts.set(clue, count + 1);
      }
    }
  });

  const followers = followClues(enquiries, counts);
  await forEach(files.right, (cells) => {
    const met: Gathering[] = [];
    for (const clue of cluesOf(attributes, cells)) {
      const following = followers.get(clue);
      const bits = following && Math.log2((rows + 1) / (counts.get(clue) ?? 1));
      following?.forEach((enquiry) => enquiry.addClue(bits ?? 0, met));
    }
    if (met.length > 0) {
      const row = pack(cells, seed);
      met.forEach((enquiry) => enquiry.meet(row));
    }
  });

  const strangers = pool.items().map((row) => ({ row, clues: [...cluesOf(attributes, unpack(row))] }));
  const draws = Math.max(STRANGERS, Math.ceil(FEWEST_STRANGERS_IN_ALL / enquiries.length));
  return {
    enquiries: enquiries.map((enquiry) => enquiry.finish(strangers, draws, rows)),
    rows,
    rowsWith: (attribute, value) => counts.get(valueClue(attribute, value)) ?? 0,
  };
}

/** In an order that is random too, so the first few of them are a sample as well. */
export async function drawRows(records: Records, most: number, seed: number): Promise<PackedRow[]> {
  const drawn = new Least<PackedRow>(most);
  await forEach(records, (cells) => offer(drawn, pack(cells, seed)));
  return drawn.items();
}

function pack(cells: Cells, seed: number): PackedRow {
  const text = cells.map((values) => values.join('\n')).join('\t');
  return { text, hash: exactKey(seed, text) };
}

function offer(least: Least<PackedRow>, row: PackedRow): void {
  least.offer(row.hash, row);
}

/** Gives the number of records. */
async function forEach(records: Records, visit: (cells: Cells) => void): Promise<number> {
  let count = 0;
  for await (const chunk of records()) {
    chunk.forEach(visit);
    count += chunk.length;
  }
  return count;
}

/** The enquiries that follow each clue. A value in most rows is followed by none, so it costs nothing. */
function followClues(
  enquiries: readonly Gathering[],
  counts: ReadonlyMap<number, number>,
): Map<number, Gathering[]> {
  const followers = new Map<number, Gathering[]>();
  const countOf = (clue: number): number => counts.get(clue) ?? 0;
  for (const enquiry of enquiries) {
    let rowsLeft = ROWS_BY_CLUES;
    for (const clue of enquiry.clues.toSorted(
      (left, right) => countOf(left) - countOf(right) || left - right,
    )) {
      rowsLeft -= countOf(clue);
      if (rowsLeft >= 0 && countOf(clue) > 0) {
        enquiry.followed.push(clue);
        const following = followers.get(clue) ?? [];
        following.push(enquiry);
        followers.set(clue, following);
      }
    }
  }
  return followers;
}

/** What one enquiry gathers while the rows go by. */
class Gathering {
  readonly cells: Cells;
  readonly clues: readonly number[];
  readonly followed: number[] = [];
  private readonly best = new Least<PackedRow>(CANDIDATES);
  private readonly anyMet = new Least<PackedRow>(NEIGHBOURS);
  private rowsMet = 0;
  /** In whole millibits, so that the order of the clues does not matter. */
  private score = 0;

  constructor(
    private readonly own: PackedRow,
    attributes: readonly Attribute[],
  ) {
    this.cells = unpack(own);
    this.clues = [...cluesOf(attributes, this.cells)];
  }

  /** The row that is going by shares a clue. With the first, this enquiry joins those that it has met. */
  addClue(bits: number, met: Gathering[]): void {
    if (this.score === 0) {
      met.push(this);
    }
    this.score += Math.ceil(1000 * bits);
  }

  meet(row: PackedRow): void {
    const draw = scramble(row.hash ^ scramble(this.own.hash));
    this.anyMet.offer(draw, row);
    // Ties are broken by another draw, or the rows that are left over would be the very ones never sampled.
    this.best.offer(scramble(draw) / 2 ** 32 - this.score, row);
    this.rowsMet++;
    this.score = 0;
  }

  finish(
    pool: readonly { row: PackedRow; clues: readonly number[] }[],
    draws: number,
    rows: number,
  ): SampledEnquiry {
    const candidates = this.best.items();
    const neighbours = this.anyMet.items().filter((row) => !candidates.includes(row));

    const random = new Random(this.own.hash);
    const drawn =
      pool.length <= draws ? pool : Array.from({ length: draws }, () => at(pool, random.below(pool.length)));
    const followed = new Set(this.followed);
    const strangers = drawn
      .filter(({ clues }) => !clues.some((clue) => followed.has(clue)))
      .map(({ row }) => row);
    return {
      cells: this.cells,
      candidates,
      strata: [
        { rows: neighbours, weight: (this.rowsMet - candidates.length) / neighbours.length },
        { rows: strangers, weight: (rows - this.rowsMet) / strangers.length },
      ],
    };
  }
}
