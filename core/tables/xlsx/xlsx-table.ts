import { badInput } from '../../runtime/errors.js';
import type { ByteSource } from '../bytes/byte-source.js';
import { isSameName } from '../columns.js';
import { openGridTable } from '../grid/grid-table.js';
import type { Table, TableOptions } from '../table.js';
import { SheetReader } from './sheet-reader.js';
import { openWorkbook, type Sheet, type Workbook } from './workbook.js';

/** Reads the requested sheet or, without one, the first that is shown and looks like a table. */
export async function openXlsxTable(source: ByteSource, options: TableOptions): Promise<Table> {
  const { path } = source;
  const workbook = await openWorkbook(source);
  const candidates =
    options.sheet === undefined
      ? workbook.sheets.filter(({ isHidden }) => !isHidden)
      : [findSheet(workbook, options.sheet)];

  const emptySheets: Sheet[] = [];
  let firstWithText: Table | undefined;
  for (const sheet of candidates) {
    const notices: string[] = [];
    const table = await openGridTable(source, options, async (add) => {
      const reader = new SheetReader(workbook, add);
      await sheet.read(reader);
      notices.push(...reader.notices());
    });
    if (table === undefined) {
      emptySheets.push(sheet);
      continue;
    }

    const others = workbook.sheets.filter((other) => other !== sheet && !emptySheets.includes(other));
    if (options.sheet === undefined && others.length > 0) {
      notices.unshift(
        `${path}: sheet "${sheet.name}" is read, and not ${namesOf(others)}. To read another, pass --sheet.`,
      );
    }
    const noticed = { ...table, notices: [...notices, ...table.notices] };
    if (await hasRecords(table)) {
      return noticed;
    }
    firstWithText ??= noticed;
  }
  if (firstWithText !== undefined) {
    return firstWithText;
  }

  const which = options.sheet === undefined ? 'every visible sheet' : `sheet "${options.sheet}"`;
  throw badInput(
    `${path}: ${which} is empty. Name one that holds the table with --sheet; there are ${namesOf(workbook.sheets)}.`,
  );
}

/** A cover sheet has lines of text in one column. */
async function hasRecords(table: Table): Promise<boolean> {
  const first = await table.rows()[Symbol.asyncIterator]().next();
  return table.columns.length > 1 && first.done !== true;
}

function findSheet({ path, sheets }: Workbook, wanted: string): Sheet {
  const sheet =
    sheets.find(({ name }) => name === wanted) ?? sheets.find(({ name }) => isSameName(name, wanted));
  if (sheet === undefined) {
    throw badInput(`${path}: there is no sheet "${wanted}". Pass --sheet with one of ${namesOf(sheets)}.`);
  }
  return sheet;
}

function namesOf(sheets: readonly Sheet[]): string {
  return sheets.map(({ name }) => `"${name}"`).join(', ');
}
