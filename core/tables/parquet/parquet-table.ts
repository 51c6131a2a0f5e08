import { isDeepStrictEqual } from 'node:util';
import {
  parquetMetadataAsync,
  parquetScan,
  parquetSchema,
  type AsyncBuffer,
  type FileMetaData,
  type RowGroup,
  type SchemaTree,
} from 'hyparquet';
import { formatCount } from '../../format/numbers.js';
import { badInput, MatchtreeError, messageOf } from '../../runtime/errors.js';
import { readBytes, type ByteSource } from '../bytes/byte-source.js';
import { assertColumnCount, assertExpansion, assertHeldSize, MAX_ROW_GROUP_VALUES } from '../limits.js';
import type { TreeVisitor } from '../nested/tree.js';
import { openTreeTable } from '../nested/tree-table.js';
import type { Table } from '../table.js';
import { boundedCodecs } from './codecs.js';
import { TEXT_PARSERS, visitRow, withExactDecimals } from './parquet-values.js';

const SMALLER_GROUPS = 'Write the file with smaller row groups.';

export async function openParquetTable(source: ByteSource): Promise<Table> {
  const metadata = await explainingDamage(source.path, () => readMetadata(source));
  return openTreeTable(source, (visitor) => visitRows(source, metadata, visitor), '');
}

async function readMetadata(source: ByteSource): Promise<FileMetaData> {
  const stored = await parquetMetadataAsync(asBuffer(source));
  const metadata = { ...stored, schema: stored.schema.map(withExactDecimals) };
  const leaves = parquetSchema(metadata).children.flatMap(leafPaths);
  assertColumnCount(source.path, 1, leaves.length);

  for (const group of metadata.row_groups) {
    assertGroupFits(source.path, group);
    // The library would find this out with reads under way, whose failures nothing could then catch.
    if (
      !isDeepStrictEqual(
        group.columns.map((column) => column.meta_data?.path_in_schema),
        leaves,
      )
    ) {
      throw new RangeError('its columns are not those of its schema');
    }
  }
  if (metadata.row_groups.reduce((sum, group) => sum + group.num_rows, 0n) !== metadata.num_rows) {
    throw new RangeError('its counts of rows disagree');
  }
  return metadata;
}

function leafPaths({ path, children }: SchemaTree): string[][] {
  return children.length === 0 ? [path] : children.flatMap(leafPaths);
}

function assertGroupFits(path: string, { columns, num_rows: rowCount }: RowGroup): void {
  let bytes = 0;
  let values = 0;
  for (const { meta_data: column } of columns) {
    bytes += Number(column?.total_uncompressed_size ?? 0);
    values += Math.max(Number(rowCount), Number(column?.num_values ?? 0));
  }

  assertHeldSize(path, 'a row group', bytes, SMALLER_GROUPS);
  if (values > MAX_ROW_GROUP_VALUES) {
    throw badInput(
      `${path}: a row group has ${formatCount(values)} values, and the limit is ${formatCount(MAX_ROW_GROUP_VALUES)}. ${SMALLER_GROUPS}`,
    );
  }
}

async function visitRows(source: ByteSource, metadata: FileMetaData, visitor: TreeVisitor): Promise<void> {
  const { path } = source;
  const schema = parquetSchema(metadata);
  const names = schema.children.map(({ element }) => element.name);
  // A blank row gives the columns their order, and gives a file without rows its columns.
  visitRow(path, 0, Object.fromEntries(names.map((name) => [name, null])), schema, visitor);

  let fileBytes = 0;
  let groupBytes = 0;
  const compressors = boundedCodecs((size) => {
    fileBytes += size;
    groupBytes += size;
    assertExpansion(path, source.storedSize, fileBytes);
    assertHeldSize(path, 'a row group', groupBytes, SMALLER_GROUPS);
  });
  const options = { file: asBuffer(source), metadata, compressors, parsers: TEXT_PARSERS, utf8: false };

  let rowStart = 0;
  for (const group of metadata.row_groups.filter(({ num_rows: rowCount }) => rowCount > 0)) {
    const rowEnd = rowStart + Number(group.num_rows);
    groupBytes = 0;
    await explainingDamage(`${path}: rows ${rowStart + 1} to ${rowEnd}`, async () => {
      const scan = await parquetScan({ ...options, rowStart, rowEnd, useOffsetIndex: false });
      const columns = new Map<string, ArrayLike<unknown>>();
      for (const column of names) {
        const values = await scan.readColumn({ column, rowStart, rowEnd });
        if (values.length !== rowEnd - rowStart) {
          throw new RangeError(`column "${column}" has ${values.length} rows`);
        }
        columns.set(column, values);
      }

      for (let index = 0; index < rowEnd - rowStart; index += 1) {
        const row = Object.fromEntries(names.map((name) => [name, columns.get(name)?.[index]]));
        visitRow(path, rowStart + index + 1, row, schema, visitor);
      }
    });
    rowStart = rowEnd;
  }
}

function asBuffer(source: ByteSource): AsyncBuffer {
  return {
    byteLength: source.size,
    slice(start, end = source.size) {
      const bytes = readSlice(source, start, end);
      // The library reads ahead, and abandons those reads at the first fault. Their failure must not end the process.
      bytes.catch(() => undefined);
      return bytes;
    },
  };
}

async function readSlice(source: ByteSource, start: number, end: number): Promise<ArrayBuffer> {
  if (start < 0 || end > source.size) {
    throw new RangeError('it refers to bytes that it does not have');
  }
  assertHeldSize(source.path, 'one part of the file', end - start, SMALLER_GROUPS);
  return new Uint8Array(await readBytes(source, start, end)).buffer;
}

async function explainingDamage<Result>(place: string, read: () => Promise<Result>): Promise<Result> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof MatchtreeError) {
      throw error;
    }
    throw badInput(
      `${place}: this Parquet file is damaged, cut short or of an unknown kind (${messageOf(error)}). Copy or export it again.`,
      error,
    );
  }
}
