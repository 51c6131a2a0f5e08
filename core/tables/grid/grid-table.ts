import type { ByteSource } from '../bytes/byte-source.js';
import { assertColumnCount } from '../limits.js';
import { RowStore } from '../row-store.js';
import type { Table, TableOptions, TableRow } from '../table.js';
import { assertNotHeaderAgain, nameColumns } from './column-names.js';
import { judgeLastRow } from './footer.js';
import { namedWidth, SAMPLE_ROWS, splitAtHeader } from './header.js';

/**
 * A table from rows whose cells have fixed positions, as a sheet's do. Its header is found as in delimited
 * text. Undefined if every cell is empty.
 */
export async function openGridTable(
  source: ByteSource,
  options: TableOptions,
  parse: (add: (row: TableRow) => void) => Promise<void>,
): Promise<Table | undefined> {
  const { path } = source;
  const firstRows: TableRow[] = [];
  let lastRow: TableRow | undefined;
  let left = Infinity;
  let right = 0;

  const store = new RowStore(source);
  await store.fill(() =>
    parse((row) => {
      const width = namedWidth(row);
      if (width === 0) {
        return;
      }
      assertColumnCount(path, row.line, width);
      left = Math.min(
        left,
        row.cells.findIndex((cell) => cell !== ''),
      );
      right = Math.max(right, width);
      if (firstRows.length < SAMPLE_ROWS) {
        firstRows.push(row);
      }
      lastRow = row;
      store.add(row);
    }),
  );
  if (lastRow === undefined) {
    return undefined;
  }

  const crop = ({ line, cells }: TableRow): TableRow => ({
    line,
    cells: Array.from({ length: right - left }, (_, index) => cells[left + index] ?? ''),
  });
  const start = splitAtHeader(firstRows.map(crop), options.header ?? true);
  const { columns, notices } = nameColumns(path, start, right - left, options.header);
  const footer = judgeLastRow(path, start, crop(lastRow));

  return {
    path,
    columns,
    notices: [...notices, ...footer.notices],
    async *rows() {
      for await (const chunk of store.chunks()) {
        const rows = chunk
          .filter(({ line }) => line > start.header.line && line !== footer.skippedLine)
          .map(crop);
        rows.forEach((row) => assertNotHeaderAgain(path, start.header, row));
        if (rows.length > 0) {
          yield rows;
        }
      }
    },
  };
}
