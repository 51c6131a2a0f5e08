import { badInput } from '../runtime/errors.js';
import { openByteSource, readFirstBytes, spoolBytes, type ByteSource } from './bytes/byte-source.js';
import { inflate } from './bytes/inflate.js';
import { openDelimitedTable } from './delimited/delimited-table.js';
import { detectFormat } from './format.js';
import type { Table, TableOptions } from './table.js';

/**
 * Opens a user's file, whatever its format. Delimited text is read as far as its columns, and a fault in a
 * row is thrown when `rows` reaches it. Other formats are parsed here, once.
 */
export async function openTable(path: string, options: TableOptions = {}): Promise<Table> {
  return openTableIn(await openByteSource(path), options);
}

/** The same, for bytes that are not at the path which messages are to name. */
export async function openTableIn(bytes: ByteSource, options: TableOptions): Promise<Table> {
  const { path } = bytes;
  const source = await decompress(bytes, options);

  // A format's libraries are loaded only for a file that needs them, so that commands start quickly.
  switch (detectFormat(path, await readFirstBytes(source), options.encoding)) {
    case 'delimited':
      return openDelimitedTable(source, options);
    case 'json':
      return (await import('./nested/json-table.js')).openJsonTable(source, options);
    case 'xml':
      return (await import('./nested/xml-table.js')).openXmlTable(source, options);
    case 'xlsx':
      return (await import('./xlsx/xlsx-table.js')).openXlsxTable(source, options);
    case 'parquet':
      return (await import('./parquet/parquet-table.js')).openParquetTable(source);
    case 'gzip':
      throw badInput(`${path}: this file was compressed with gzip more than once. Decompress it first.`);
  }
}

async function decompress(source: ByteSource, options: TableOptions): Promise<ByteSource> {
  const format = detectFormat(source.path, await readFirstBytes(source), options.encoding);
  return format === 'gzip' ? spoolBytes(source.path, inflate(source, 'gzip'), source.size) : source;
}
