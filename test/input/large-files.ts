// Small files that expand to a great size, or say that they do.
import { gzipSync } from 'node:zlib';
import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import { toZip } from '../support/table-files.js';
import { copies } from './model-files.js';

const blankLines = (bytes: number) => Buffer.alloc(bytes, '\n'.padStart(100_000));

/** A gzipped table of blank lines. It begins with `stored` more bytes of them, which are not compressed. */
export function compressed(bytes: number, stored = 0) {
  const header = 'id,name\n';
  const megabyte = gzipSync(blankLines(1e6));
  return Buffer.concat([
    gzipSync(header),
    gzipSync(blankLines(stored), { level: 0 }),
    ...copies(Math.floor((bytes - header.length) / 1e6), () => megabyte),
    gzipSync(blankLines((bytes - header.length) % 1e6)),
  ]);
}

/** More than is always allowed, at just under this multiple of its stored size. Gzip reaches about 900. */
export function compressedBy(multiple: number) {
  const bytes = 70e6;
  const stored = (bytes - multiple * compressed(bytes).length) / (multiple - 1);
  return compressed(bytes, Math.max(0, Math.ceil(stored)));
}

const ZIP = { endBytes: 22, entryBytes: 46, entrySize: 24, extraLength: 30, directorySize: 12 };

/** A workbook of one row. One part is padded to take `stored` bytes, and the directory gives `size` for it. */
export function workbookDeclaring(part: string, size: number, stored: number) {
  const link = (type: string, target: string) =>
    `<Relationship Id="${type}" Type="x/${type}" Target="${target}"/>`;
  const { [part]: content, ...others } = {
    '_rels/.rels': `<Relationships>${link('officeDocument', 'xl/workbook.xml')}</Relationships>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${link('worksheet', 'sheet.xml')}${link('sharedStrings', 'strings.xml')}</Relationships>`,
    'xl/workbook.xml': '<workbook><sheet name="S" r:id="worksheet"/></workbook>',
    'xl/strings.xml': '<sst><si><t>id</t></si></sst>',
    'xl/sheet.xml': '<worksheet><row><c t="s"><v>0</v></c></row><row><c><v>1</v></c></row></worksheet>',
  };
  const padding = '<padding/>'.padEnd(100_000).repeat(stored / 100_000);
  const zip = toZip({ ...others, [part]: content.replace('>', `>${padding}`) }, 0);

  // The part's entry is the last. Its size moves to a Zip64 field, which holds any.
  const [start, end] = [zip.subarray(0, -ZIP.endBytes), zip.subarray(-ZIP.endBytes)];
  const entry = start.subarray(-ZIP.entryBytes - part.length);
  const wide = Buffer.from([1, 0, 8, 0, ...Buffer.alloc(8)]);
  wide.writeBigUInt64LE(BigInt(size), 4);
  entry.writeUInt32LE(0xffffffff, ZIP.entrySize);
  entry.writeUInt16LE(wide.length, ZIP.extraLength);
  end.writeUInt32LE(end.readUInt32LE(ZIP.directorySize) + wide.length, ZIP.directorySize);
  return Buffer.concat([start, wide, end]);
}

/** A Parquet file of one value, whose footer gives `size` for this field of its column. */
export async function parquetDeclaring(field: string, size: number) {
  const writer = new ByteWriter();
  const schema = [
    { name: 'root', num_children: 1 },
    { name: 'id', type: 'INT32', repetition_type: 'REQUIRED' },
  ];
  const file = new ParquetWriter({ writer, schema });
  await file.write({ columnData: [{ name: 'id', data: [1] }] });
  file.row_groups[0].columns[0].meta_data[field] = BigInt(size);
  await file.finish();
  return Buffer.from(writer.getBuffer());
}
