import { stat } from 'node:fs/promises';
import { at } from '../../../core/collections/at.js';
import { badInput, MatchtreeError } from '../../../core/runtime/errors.js';
import { openTable } from '../../../core/tables/open-table.js';
import type { TableSource } from '../../../core/tables/record-table.js';
import type { Table, TableOptions, TableRow } from '../../../core/tables/table.js';
import { unguardText } from '../../../core/tables/spreadsheet-text.js';
import { judgeFirstRow } from './first-row.js';
import { columnNamed, type IdColumns, idColumns, lacksIds, namedIdColumns } from './pair-columns.js';

/** Enough rows to show what a column holds. */
const SAMPLE_ROWS = 200;

export interface Pair {
  readonly leftId: string;
  readonly rightId: string;
}

export interface PairRow extends Pair, TableRow {}

/** A file that lists pairs of ids, and perhaps more about each. */
export interface PairFile {
  readonly table: Table;
  readonly hasHeader: boolean;
  /** Undefined in a table of records without ids. Both ids of a pair are then its row's `id`, or its number. */
  readonly ids: IdColumns | undefined;
  /** The cells of the first rows. */
  readonly sample: readonly (readonly string[])[];
  /** What was guessed or skipped, for standard error. */
  readonly notices: readonly string[];
  rows(): AsyncIterable<PairRow>;
}

type Reading = Pick<PairFile, 'table' | 'hasHeader' | 'sample' | 'notices'>;

/** With `guarded`, or in a file that began as `link`'s output, the ids' spreadsheet guards are removed. */
export async function openPairFile(
  source: TableSource,
  options: TableOptions,
  guarded = false,
): Promise<PairFile> {
  const reading =
    typeof source === 'string'
      ? await (options.header === undefined ? readAsJudged : readAsTold)(source, options)
      : await sampled(source, true);
  const { table } = reading;
  const { path } = table;
  const ids = lacksIds(table) ? undefined : idColumns(table, reading.hasHeader);
  const rowId = columnNamed(table, 'id');
  const hasGuards = guarded || columnNamed(table, 'decision') !== undefined;

  const idIn = ({ line, cells }: TableRow, column: number): string => {
    const id = at(cells, column);
    if (id.trim() === '') {
      throw badInput(
        `${path}:${line}: the id in column "${at(table.columns, column)}" is empty. Fill it in, or remove the row.`,
      );
    }
    return hasGuards ? unguardText(id) : id;
  };
  return {
    ...reading,
    ids,
    async *rows() {
      let number = 0;
      for await (const rows of table.rows()) {
        yield* rows.map((row) => {
          number++;
          const idAt = (column = rowId): string =>
            column === undefined ? String(number) : idIn(row, column);
          return { ...row, leftId: idAt(ids?.left), rightId: idAt(ids?.right) };
        });
      }
    },
  };
}

/** The same for equal pairs, and for no others. */
export function pairKey({ leftId, rightId }: Pair): string {
  return `${leftId.length} ${leftId}${rightId}`;
}

export function repeatNotices(path: string, repeats: number): string[] {
  const rows = repeats === 1 ? '1 row repeats' : `${repeats} rows repeat`;
  return repeats === 0 ? [] : [`${path}: ${rows} an earlier pair, which counts once.`];
}

async function readAsTold(path: string, options: TableOptions): Promise<Reading> {
  const reading = await read(path, options);
  // A bare --no-header is meant for the files that lack one, and `left_id,right_id` is never a pair.
  const hasPlainHeader = !reading.hasHeader && namedIdColumns(reading.sample[0] ?? []) !== undefined;
  return hasPlainHeader ? readAgain(path, options, true) : reading;
}

async function readAsJudged(path: string, options: TableOptions): Promise<Reading> {
  let headed: Reading;
  try {
    headed = await read(path, { ...options, header: true });
  } catch (error) {
    // A pair can be refused as a header: its two ids may be equal, or a later row may repeat it.
    const bare =
      error instanceof MatchtreeError ? await readBare(path, options).catch(() => undefined) : undefined;
    const [first = [], ...below] = bare?.sample ?? [];
    if (bare !== undefined && judgeFirstRow(first, below) === 'pair') {
      return bare;
    }
    throw error;
  }

  switch (lacksIds(headed.table) ? 'header' : judgeFirstRow(headed.table.columns, headed.sample)) {
    case 'header':
      return headed;
    case 'pair':
      return readBare(path, options);
    case 'unsure':
      return withNotice(
        headed,
        `${path}: the first row, "${headed.table.columns.slice(0, 2).join('", "')}", is read as the header. ` +
          'If it is a pair, pass --no-header.',
      );
  }
}

async function readBare(path: string, options: TableOptions): Promise<Reading> {
  return withNotice(
    await readAgain(path, options, false),
    `${path}: the first row is read as a pair. If it names the columns, pass --header.`,
  );
}

async function readAgain(path: string, options: TableOptions, header: boolean): Promise<Reading> {
  if (!(await stat(path)).isFile()) {
    throw badInput(
      `${path}: the first row is ${header ? 'a header' : 'a pair'}, and a pipe cannot be read again. ` +
        `${header ? 'Leave out' : 'Pass'} --no-header, or save it to a file.`,
    );
  }
  return read(path, { ...options, header });
}

async function read(path: string, options: TableOptions): Promise<Reading> {
  return sampled(await openTable(path, options), options.header !== false);
}

async function sampled(table: Table, hasHeader: boolean): Promise<Reading> {
  const sample: (readonly string[])[] = [];
  for await (const rows of table.rows()) {
    sample.push(...rows.slice(0, SAMPLE_ROWS - sample.length).map(({ cells }) => cells));
    if (sample.length === SAMPLE_ROWS) {
      break;
    }
  }
  return { table, hasHeader, sample, notices: table.notices };
}

function withNotice(reading: Reading, notice: string): Reading {
  return { ...reading, notices: [...reading.notices, notice] };
}
