import type { Fetched } from '../../proto/generated/matchtree/v1/agent.js';
import { malformed } from './malformed.js';

/** One attribute of some rows, with each distinct value held once. */
export interface Column {
  readonly values: readonly string[];
  /** How many of the dataset's rows hold each value; empty unless that was asked. */
  readonly counts: readonly number[];
  /** How many rows it covers. */
  readonly rows: number;
  /** Row `owners[i]` holds the value `values[references[i]]`. Owners ascend. */
  readonly owners: Uint32Array;
  readonly references: Uint32Array;
}

/** Builds the answer to a fetch, a row at a time: see `Fetched` in agent.proto. */
export class ColumnPacker {
  readonly values: string[] = [];
  private readonly codes: number[] = [];
  private readonly positions = new Map<string, number>();
  private characters = 0;

  add(cell: readonly string[]): void {
    if (cell.length === 0) {
      this.codes.push(0);
    }
    for (let index = 0; index < cell.length; index++) {
      const more = index + 1 < cell.length ? 1 : 0;
      this.codes.push(2 * this.reference(cell[index] ?? '') + more);
    }
  }

  /** About how many bytes there are so far. The true figure is at most three times this. */
  get size(): number {
    return this.characters + 2 * this.codes.length + this.values.length;
  }

  finish(counts: number[]): Fetched {
    const values = this.values.length === 0 ? '' : `${this.values.join('\n')}\n`;
    return { values, codes: this.codes, counts };
  }

  private reference(value: string): number {
    const position = this.positions.get(value);
    if (position !== undefined) {
      return position + 2;
    }
    this.positions.set(value, this.values.length);
    this.values.push(value);
    this.characters += value.length;
    return 1;
  }
}

export function unpackColumn(fetched: Fetched, withCounts: boolean): Column {
  const values = fetched.values.split('\n').slice(0, -1);
  if (fetched.counts.length !== (withCounts ? values.length : 0)) {
    throw malformed(`${values.length} fetched values came with ${fetched.counts.length} counts`);
  }
  const owners = new Uint32Array(fetched.codes.length);
  const references = new Uint32Array(fetched.codes.length);
  let held = 0;
  let rows = 0;
  let used = 0;
  for (const code of fetched.codes) {
    if (code !== 0) {
      const reference = code >>> 1 === 1 ? used++ : (code >>> 1) - 2;
      if (reference < 0 || reference >= used || used > values.length) {
        throw malformed('a fetched cell refers to a value that was not sent');
      }
      owners[held] = rows;
      references[held++] = reference;
    }
    rows += 1 - (code & 1);
  }
  if ((fetched.codes.at(-1) ?? 0) & 1) {
    throw malformed('the last fetched cell is unfinished');
  }
  return {
    values,
    counts: fetched.counts,
    rows,
    owners: owners.subarray(0, held),
    references: references.subarray(0, held),
  };
}
