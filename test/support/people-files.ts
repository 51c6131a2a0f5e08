import { range } from '../../core/collections/range.js';
import { zipfFrequencies } from '../../core/synthetic/frequencies.js';
import { Population } from '../../core/synthetic/population.js';
import { type Grid, toCsv } from './table-files.js';

export type Records = Record<string, string>[];

/** Made-up people in households (`right`), enquiries about them and others (`left`), and the true pairs. */
export function generatedPeople(rows: number, enquiries: number) {
  const population = new Population({ seed: 1, rows, frequencies: zipfFrequencies() });
  const asked = range(0, enquiries).map((index) => ({ id: `e${index}`, ...population.enquiry(index) }));
  return {
    left: asked.map(({ id, person }) => ({ id, ...person })),
    right: range(0, rows).map((index) => ({ id: `p${index}`, ...population.row(index) })),
    truth: asked.flatMap(({ id, truth }) => (truth === undefined ? [] : [[id, `p${truth}`]])),
  };
}

export function gridOf(records: Records): Grid {
  const header = Object.keys(records[0]);
  return [header, ...records.map((record) => header.map((name) => record[name] ?? ''))];
}

export function csvFilesOf({ left, right }: { left: Records; right: Records }) {
  return { 'left.csv': toCsv(gridOf(left)), 'right.csv': toCsv(gridOf(right)) };
}
