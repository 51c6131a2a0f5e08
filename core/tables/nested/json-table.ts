import { badInput } from '../../runtime/errors.js';
import { readFirstBytes, type ByteSource } from '../bytes/byte-source.js';
import { decode, decodeBytes } from '../bytes/decoding.js';
import { chooseEncoding } from '../bytes/encoding.js';
import { openGridTable } from '../grid/grid-table.js';
import { assertColumnCount } from '../limits.js';
import type { Table, TableOptions, TableRow } from '../table.js';
import { JsonParser } from './json-parser.js';
import type { TreeVisitor, TreeWalk } from './tree.js';
import { openTreeTable } from './tree-table.js';

export async function openJsonTable(source: ByteSource, options: TableOptions): Promise<Table> {
  const { path } = source;
  const encoding = await chooseEncoding(source, options.encoding);

  const walk: TreeWalk = async (visitor) => {
    const parser = new JsonParser(path, visitor);
    for await (const piece of decode(source.chunks(), encoding.name)) {
      parser.write(piece);
      if (visitor.isSatisfied) {
        return;
      }
    }
    parser.end();
  };

  const isGrid = /^\s*\[\s*\[\s*[^\s{]/.test(decodeBytes(await readFirstBytes(source), encoding.name));
  const table = isGrid
    ? await openGridTable(source, options, (add) => walk(arraysAsRows(path, add)))
    : await openTreeTable(source, walk, options.records);
  if (table === undefined) {
    throw badInput(`${path}: there are no records in this file. Export it again.`);
  }
  return { ...table, notices: [...encoding.notices, ...table.notices] };
}

/** Reads an array of arrays. Rows are known by their numbers, since several may share a line. */
function arraysAsRows(path: string, add: (row: TableRow) => void): TreeVisitor {
  let depth = 0;
  let rowNumber = 0;
  let width: number | undefined;
  let cells: string[] = [];

  return {
    open(name, line) {
      depth += 1;
      if (depth > 2 || name !== '') {
        throw badInput(
          `${path}:${line}: an array of arrays may hold only plain values. Export the records as objects.`,
        );
      }
    },
    close(value) {
      depth -= 1;
      if (depth === 1) {
        cells.push(value ?? '');
        assertColumnCount(path, rowNumber + 1, cells.length);
        return;
      }

      rowNumber += 1;
      width ??= cells.length;
      if (cells.length !== width) {
        throw badInput(
          `${path}: row ${rowNumber} has ${cells.length} values, but the first has ${width}. Write null for each missing value.`,
        );
      }
      add({ line: rowNumber, cells });
      cells = [];
    },
  };
}
