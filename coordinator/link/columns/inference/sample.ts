import { at } from '../../../../core/collections/at.js';
import { type Table, valuesIn } from '../../../../core/tables/table.js';
import type { Side } from '../../../model/column-source.js';
import type { ColumnPair, Tables } from '../column-plan.js';

/** Gives a column's shares to within about two points. */
const SAMPLE_ROWS = 2000;

/** The start of a text tells its kind, and a sample of whole documents would not fit in memory. */
const SAMPLED_LENGTH = 1000;

export interface Sample {
  readonly header: readonly string[];
  /** In the whole file. */
  readonly rowCount: number;
  /** The rows with the least hashes: the same ones in any order of rows and columns. */
  readonly rows: readonly (readonly string[])[];
}

export interface Samples extends Readonly<Record<Side, Sample>> {
  /** The share of the smaller file's sampled values that occur anywhere in the larger file's column. */
  overlap(pair: ColumnPair): number;
}

/** Samples of a small and a huge file would hardly meet, so the one is looked for in the whole of the other. */
export async function sampleFiles(tables: Tables): Promise<Samples> {
  const left = await sampleFile(tables.left);
  const ofLeft = new Sightings(left);
  const right = await sampleFile(tables.right, ofLeft);
  const positionsOf = (pair: ColumnPair): [number, number] => [
    left.header.indexOf(pair.left),
    right.header.indexOf(pair.right),
  ];
  if (left.rowCount <= right.rowCount) {
    return { left, right, overlap: (pair) => ofLeft.share(...positionsOf(pair)) };
  }

  const ofRight = new Sightings(right);
  await sampleFile(tables.left, ofRight);
  const overlap = (pair: ColumnPair): number => {
    const [leftColumn, rightColumn] = positionsOf(pair);
    return ofRight.share(rightColumn, leftColumn);
  };
  return { left, right, overlap };
}

async function sampleFile(table: Table, sightings?: Sightings): Promise<Sample> {
  let kept: { hash: number; cells: readonly string[] }[] = [];
  let limit = Infinity;
  let rowCount = 0;
  const trim = (): void => {
    kept = kept.sort((one, other) => one.hash - other.hash).slice(0, SAMPLE_ROWS);
    limit = kept[SAMPLE_ROWS - 1]?.hash ?? Infinity;
  };

  for await (const rows of table.rows()) {
    rowCount += rows.length;
    for (const { cells } of rows) {
      let hash = 0;
      cells.forEach((cell, column) => {
        for (const value of valuesIn(cell)) {
          const own = hashLoosely(value);
          sightings?.see(own, column);
          hash = (hash + own) % HASH_RANGE;
        }
      });
      if (hash < limit) {
        // A cell is a slice that keeps its whole chunk of the file in memory; a copy lets the chunk go.
        kept.push({ hash, cells: structuredClone(cells.map((cell) => cell.slice(0, SAMPLED_LENGTH))) });
        if (kept.length === 2 * SAMPLE_ROWS) {
          trim();
        }
      }
    }
  }
  trim();
  return { header: table.columns, rowCount, rows: kept.map(({ cells }) => cells) };
}

const FILTER_MASK = 2 ** 20 - 1;

/** In which columns of the other file each value of a sample was seen. */
class Sightings {
  private readonly hashes: readonly (readonly number[])[];
  private readonly seenIn = new Map<number, Set<number>>();
  /** Most values are in no sample, and an array says so much sooner than a map. */
  private readonly filter = new Uint8Array(FILTER_MASK + 1);

  constructor({ header, rows }: Sample) {
    this.hashes = header.map((_, column) => {
      const hashes = rows.flatMap((cells) => valuesIn(at(cells, column))).map(hashLoosely);
      return [...new Set(hashes)].filter((hash) => hash !== BLANK);
    });
    for (const hash of this.hashes.flat()) {
      this.seenIn.set(hash, new Set());
      this.filter[hash & FILTER_MASK] = 1;
    }
  }

  see(hash: number, column: number): void {
    if (this.filter[hash & FILTER_MASK] === 1) {
      this.seenIn.get(hash)?.add(column);
    }
  }

  share(sampled: number, other: number): number {
    const hashes = at(this.hashes, sampled);
    return hashes.filter((hash) => this.seenIn.get(hash)?.has(other)).length / Math.max(1, hashes.length);
  }
}

/** Two hashes add up exactly. */
const HASH_RANGE = 2 ** 52;
const BLANK = hashLoosely('');

/** Blind to ASCII case and punctuation, leading zeros and a final `.0`. It runs on every cell, so it makes no text. */
function hashLoosely(text: string): number {
  const end = text.endsWith('.0') ? text.length - 2 : text.length;
  let high = 0x811c9dc5;
  let low = 0x2545f491;
  let started = false;
  for (let index = 0; index < end; index++) {
    const code = text.charCodeAt(index);
    const folded = code | 0x20;
    const isDigit = code >= 0x30 && code <= 0x39;
    const counts = isDigit
      ? started || code !== 0x30 || index === end - 1
      : code > 0x7f || (folded >= 0x61 && folded <= 0x7a);
    if (counts) {
      started = true;
      high = Math.imul(high ^ folded, 0x85ebca6b);
      high ^= high >>> 13;
      low = Math.imul(low ^ folded, 0xc2b2ae35);
      low ^= low >>> 16;
    }
  }
  return (Math.imul(high, 0x9e3779b1) >>> 12) * 2 ** 32 + (low >>> 0);
}
