import { brotliCompressSync, crc32, deflateRawSync, gzipSync } from 'node:zlib';
import { stringify } from 'csv-stringify/sync';
import { parquetWriteBuffer } from 'hyparquet-writer';
import iconv from 'iconv-lite';
import writeExcelFile from 'write-excel-file/node';

/** A header, then the records. '' is a missing value. For XML, the header must hold valid element names. */
export type Grid = readonly (readonly string[])[];

const ISO_DATE = /^\d{4}-\d\d-\d\d$/;

export function toCsv(grid: Grid, options = {}) {
  return stringify([...grid], options);
}

function toObjects([header = [], ...rows]: Grid) {
  return rows.map((row) => Object.fromEntries(header.map((name, index) => [name, row[index] || null])));
}

export function toJson(grid: Grid) {
  return JSON.stringify(toObjects(grid), undefined, 2);
}

export function toJsonLines(grid: Grid) {
  return toObjects(grid)
    .map((record) => `${JSON.stringify(record)}\n`)
    .join('');
}

export function toXml([header = [], ...rows]: Grid, encoding = 'UTF-8') {
  const escape = (text: string) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  const records = rows.map((row) => {
    const fields = header.map((name, index) => `<${name}>${escape(row[index] ?? '')}</${name}>`);
    return `  <record>${fields.join('')}</record>\n`;
  });
  const text = `<?xml version="1.0" encoding="${encoding}"?>\n<records>\n${records.join('')}</records>\n`;
  return iconv.encode(text, encoding);
}

/** Dates become date cells, as they do when they are typed into a spreadsheet. */
export function toXlsx(sheets: Record<string, Grid>) {
  const toCell = (text: string) =>
    ISO_DATE.test(text) ? { value: new Date(text), type: Date, format: 'dd/mm/yyyy' } : text || null;
  return writeExcelFile(
    Object.entries(sheets).map(([sheet, grid]) => ({ sheet, data: grid.map((row) => row.map(toCell)) })),
  ).toBuffer();
}

/** Columns of dates become timestamps. */
export function toParquet([header = [], ...rows]: Grid, options = {}) {
  const columnData = header.map((name, index) => {
    const values = rows.map((row) => row[index] || null);
    return values.every((value) => value === null || ISO_DATE.test(value))
      ? { name, type: 'TIMESTAMP' as const, data: values.map((value) => value && new Date(value)) }
      : { name, type: 'STRING' as const, data: values };
  });
  const compressors = { GZIP: gzipSync, BROTLI: brotliCompressSync };
  return Buffer.from(parquetWriteBuffer({ columnData, compressors, ...options }));
}

/** For archives that no spreadsheet library would write. */
export function toZip(files: Record<string, string | Buffer>, level = 4) {
  const bodies = [];
  const directory = [];
  let offset = 0;
  for (const [name, content] of Object.entries(files)) {
    const stored = deflateRawSync(content, { level });
    const fields = Buffer.alloc(26);
    fields.writeUInt16LE(8, 4);
    fields.writeUInt32LE(crc32(content), 10);
    fields.writeUInt32LE(stored.length, 14);
    fields.writeUInt32LE(Buffer.byteLength(content), 18);
    fields.writeUInt16LE(name.length, 22);
    const place = Buffer.alloc(14);
    place.writeUInt32LE(offset, 10);

    bodies.push(Buffer.concat([Buffer.from('PK\x03\x04'), fields, Buffer.from(name), stored]));
    directory.push(Buffer.concat([Buffer.from('PK\x01\x02\0\0'), fields, place, Buffer.from(name)]));
    offset += 30 + name.length + stored.length;
  }

  const end = Buffer.alloc(22);
  end.write('PK\x05\x06');
  end.writeUInt16LE(directory.length, 8);
  end.writeUInt16LE(directory.length, 10);
  end.writeUInt32LE(Buffer.concat(directory).length, 12);
  end.writeUInt32LE(offset, 16);
  return Buffer.concat([...bodies, ...directory, end]);
}

/** Ways to save a table that all read back as the same rows, by file name. The text must fit Windows-1252. */
export const TABLE_FILES: Record<string, (grid: Grid) => string | Buffer | Promise<Buffer>> = {
  'plain.csv': (grid) => toCsv(grid),
  'utf-16.tsv': (grid) => iconv.encode(toCsv(grid, { delimiter: '\t' }), 'utf-16le', { addBOM: true }),
  'windows.csv': (grid) =>
    iconv.encode(toCsv(grid, { delimiter: ';', record_delimiter: '\r\n', quoted: true }), 'windows-1252'),
  'titled.csv': (grid) => `Our records\n\n${toCsv(grid)}`,
  'plain.csv.gz': (grid) => gzipSync(toCsv(grid)),
  'plain.xlsx': (grid) => toXlsx({ Records: grid }),
  'titled.xlsx': (grid) =>
    toXlsx({ Empty: [], Records: [['', 'Our records'], [], ...grid.map((row) => ['', ...row])] }),
  'plain.xlsx.gz': async (grid) => gzipSync(await toXlsx({ Records: grid })),
  'plain.json': toJson,
  'wrapped.json': (grid) => JSON.stringify({ count: grid.length - 1, data: { items: toObjects(grid) } }),
  'arrays.json': (grid) => JSON.stringify(grid),
  'utf-16.json': (grid) => iconv.encode(toJson(grid), 'utf-16be', { addBOM: true }),
  'plain.jsonl': toJsonLines,
  'marked.jsonl.gz': (grid) => gzipSync(`\ufeff${toJsonLines(grid)}`),
  'plain.xml': (grid) => toXml(grid),
  'windows.xml': (grid) => toXml(grid, 'windows-1252'),
  'utf-16.xml.gz': (grid) => gzipSync(toXml(grid, 'UTF-16')),
  'snappy.parquet': (grid) => toParquet(grid),
  'gzip.parquet': (grid) => toParquet(grid, { codec: 'GZIP', rowGroupSize: Math.ceil(grid.length / 2) }),
  'brotli.parquet': (grid) => toParquet(grid, { codec: 'BROTLI' }),
  'uncompressed.parquet.gz': (grid) => gzipSync(toParquet(grid, { codec: 'UNCOMPRESSED' })),
};
