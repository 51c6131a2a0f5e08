import type { LevelTable } from './level-table.js';

/** A table of just those rows. */
export function rowsOf({ columns, labels, features }: LevelTable, rows: Int32Array): LevelTable {
  const pick = (column: Uint8Array): Uint8Array => {
    const picked = new Uint8Array(rows.length);
    for (let index = 0; index < rows.length; index++) {
      picked[index] = column[rows[index] ?? 0] ?? 0;
    }
    return picked;
  };
  return { columns: columns.map(pick), labels: pick(labels), features };
}

/** Each pair's levels, one pair after another. */
export function levelsByRow({ columns, labels }: LevelTable): Uint8Array {
  const levels = new Uint8Array(labels.length * columns.length);
  columns.forEach((column, feature) => {
    for (let row = 0; row < column.length; row++) {
      levels[row * columns.length + feature] = column[row] ?? 0;
    }
  });
  return levels;
}

/** For each level of a feature, how many pairs have it. */
export interface LevelCounts {
  readonly matches: readonly number[];
  readonly others: readonly number[];
}

export function countLevels({ columns, labels, features }: LevelTable): LevelCounts[] {
  return columns.map((column, feature) => {
    const levels = features[feature]?.levels ?? 0;
    const counts = new Int32Array(2 * levels);
    for (let row = 0; row < column.length; row++) {
      const slot = (labels[row] ?? 0) * levels + (column[row] ?? 0);
      counts[slot] = (counts[slot] ?? 0) + 1;
    }
    return { others: Array.from(counts.subarray(0, levels)), matches: Array.from(counts.subarray(levels)) };
  });
}

/** The share of matches, which is never 0 or 1. */
export function baseRateOf({ labels }: LevelTable): number {
  return (labels.reduce((sum, label) => sum + label, 0) + 0.5) / (labels.length + 1);
}
