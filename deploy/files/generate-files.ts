import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'csv-stringify/sync';
import { range } from '../../core/collections/range.js';
import { badInput } from '../../core/runtime/errors.js';
import { withOutputFile } from '../../core/runtime/files/output-file.js';
import { makeFolder } from '../../core/runtime/files/user-files.js';
import { readCensusFrequencies, zipfFrequencies } from '../../core/synthetic/frequencies.js';
import { type Person, PERSON_ATTRIBUTES, Population } from '../../core/synthetic/population.js';
import { PERSON_MODEL } from './person-model.js';

const FILES = ['people.csv', 'enquiries.csv', 'truth.csv', 'model.yaml'] as const;
const ROWS_PER_WRITE = 10_000;

export interface GenerateOptions {
  readonly rows: number;
  readonly enquiries: number;
  readonly seed: number;
  /** A folder of census frequencies. */
  readonly frequencies?: string;
  readonly force?: boolean;
  readonly onProgress: (rows: number) => void;
}

/** Writes a population as the files that `link` reads, with the true links beside them. */
export async function generateFiles(directory: string, options: GenerateOptions): Promise<void> {
  const { rows, enquiries, seed } = options;
  const pathOf = (name: (typeof FILES)[number]): string => join(directory, name);
  const existing = FILES.map(pathOf).find((path) => existsSync(path));
  if (existing !== undefined && options.force !== true) {
    throw badInput(
      `${existing}: this file already exists. Choose another folder, or replace it with --force.`,
    );
  }
  const frequencies =
    options.frequencies === undefined ? zipfFrequencies() : await readCensusFrequencies(options.frequencies);
  const population = new Population({ seed, rows, frequencies });
  await makeFolder(directory);

  const header = ['id', ...PERSON_ATTRIBUTES];
  const cellsOf = (person: Person): string[] => PERSON_ATTRIBUTES.map((attribute) => person[attribute]);
  await writeCsv(
    pathOf('people.csv'),
    header,
    rows,
    (index) => [[personId(index), ...cellsOf(population.row(index))]],
    options.onProgress,
  );
  await writeCsv(pathOf('enquiries.csv'), header, enquiries, (index) => [
    [enquiryId(index), ...cellsOf(population.enquiry(index).person)],
  ]);
  await writeCsv(pathOf('truth.csv'), ['left_id', 'right_id'], enquiries, (index) => {
    const { truth } = population.enquiry(index);
    return truth === undefined ? [] : [[enquiryId(index), personId(truth)]];
  });
  await withOutputFile(pathOf('model.yaml'), (write) => write(PERSON_MODEL));
}

function personId(index: number): string {
  return `p${index + 1}`;
}

function enquiryId(index: number): string {
  return `e${index + 1}`;
}

function writeCsv(
  path: string,
  header: readonly string[],
  count: number,
  rowsFor: (index: number) => string[][],
  onProgress?: (done: number) => void,
): Promise<void> {
  return withOutputFile(path, async (write) => {
    await write(stringify([header]));
    for (let start = 0; start < count; start += ROWS_PER_WRITE) {
      const end = Math.min(count, start + ROWS_PER_WRITE);
      await write(stringify(range(start, end).flatMap(rowsFor)));
      onProgress?.(end);
    }
  });
}
