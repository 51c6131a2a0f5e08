import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, it } from 'vitest';
import { boundedCodecs } from '../../../core/tables/parquet/codecs.js';
import { BETWEEN_CELL_VALUES } from '../../../core/tables/table.js';
import { toParquet } from '../../support/table-files.js';
import { badInputLike, read } from './sample-files.js';

function readColumn(elements, data) {
  const schema = [
    { name: 'root', num_children: 1 },
    ...elements.map((element) => ({ repetition_type: 'OPTIONAL', ...element })),
  ];
  return read(Buffer.from(parquetWriteBuffer({ schema, columnData: [{ name: 'value', data }] })));
}

describe('Parquet', () => {
  const decimal = { converted_type: 'DECIMAL', precision: 20 };

  it.each([
    ['9007199254740993123', { type: 'INT64' }, 9007199254740993123n],
    [
      '9007199254740993123',
      { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 9, ...decimal },
      9007199254740993123n,
    ],
    ['-0.05', { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 9, scale: 2, ...decimal }, -0.05],
    ['1.1', { type: 'FLOAT' }, 1.1],
    ['0.3', { type: 'DOUBLE' }, 0.1 + 0.2],
    ['1931-12-31', { type: 'INT32', converted_type: 'DATE' }, new Date('1931-12-31')],
    [
      '1980-02-01T23:30:00',
      { type: 'INT64', converted_type: 'TIMESTAMP_MICROS' },
      new Date('1980-02-01T23:30Z'),
    ],
    ['Zoë', { type: 'BYTE_ARRAY' }, new TextEncoder().encode('Zoë')],
  ])('gives %s for a value of %o', async (text, element, value) => {
    expect((await readColumn([{ name: 'value', ...element }], [value])).cells).toEqual([[text]]);
  });

  it('flattens a list of structures', async () => {
    const elements = [
      { name: 'value', converted_type: 'LIST', num_children: 1 },
      { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
      { name: 'element', num_children: 1 },
      { name: 'height', type: 'FLOAT' },
    ];
    expect(await readColumn(elements, [[{ height: 1.1 }, { height: 1.7 }]])).toMatchObject({
      columns: ['value.height'],
      cells: [[`1.1${BETWEEN_CELL_VALUES}1.7`]],
    });
  });

  it('numbers rows across row groups, and has columns even without rows', async () => {
    expect((await read(toParquet([['id'], ['a'], ['b'], ['c']], { rowGroupSize: 2 }))).lines).toEqual([
      1, 2, 3,
    ]);
    expect(await read(toParquet([['id']]))).toMatchObject({ columns: ['id'], cells: [] });
  });

  it.each([
    ['ZSTD', '28b52ffd2003190000616263'],
    ['LZ4_RAW', '30616263'],
  ])('decompresses a page of %s', (codec, page) => {
    const bytes = boundedCodecs(() => undefined)[codec](new Uint8Array(Buffer.from(page, 'hex')), 3);
    expect(Buffer.from(bytes).toString()).toBe('abc');
  });

  it('is refused when its columns are not those of its schema', async () => {
    const bytes = toParquet([['surname'], ['Lee']]);
    bytes.write('x', bytes.lastIndexOf('surname'));
    await expect(read(bytes)).rejects.toMatchObject(badInputLike(/not those of its schema/));
  });

  it('names the rows of a damaged page', async () => {
    const bytes = toParquet([['id'], ['a'], ['b']], { codec: 'GZIP' });
    bytes[bytes.indexOf(Buffer.from('1f8b', 'hex')) + 12] ^= 0xff;
    await expect(read(bytes)).rejects.toMatchObject(badInputLike(/rows 1 to 2: .*damaged/));
  });

  it('is refused when a dictionary makes a small file a huge table', async () => {
    const bytes = toParquet([['id'], ...Array(140).fill(['a'.repeat(500_000)])], { codec: 'GZIP' });
    await expect(read(bytes)).rejects.toMatchObject(badInputLike(/expand to 64,\d{3},\d{3}/));
  });
});
