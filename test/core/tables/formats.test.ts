import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { openTable } from '../../../core/tables/open-table.js';
import { TABLE_FILES, toCsv, toJson, toParquet, toXlsx, toXml, toZip } from '../../support/table-files.js';
import { badInputLike, contentsOf, fileOf, read } from './sample-files.js';

const GRID = [
  ['id', 'name', 'born', 'note'],
  ['01', 'José O’Müller', '1980-02-01', 'says "hi", <twice> & leaves'],
  ['9007199254740993123', 'Ann Lee', '', 'two\nlines'],
  ['1', 'Bob Ray', '1931-12-31', ''],
];

describe('a table saved under the name people.csv', () => {
  it.each(Object.entries(TABLE_FILES))('reads the same, again and again, as %s', async (_, write) => {
    const table = await openTable(fileOf(await write(GRID)));
    const expected = { columns: GRID[0], cells: GRID.slice(1) };
    expect(await contentsOf(table)).toMatchObject(expected);
    expect(await contentsOf(table)).toMatchObject(expected);
  });

  it.each(['[id]', '<id>', '{id}'])('is delimited text although it starts with %s', async (name) => {
    expect((await read(`${name},name\n1,Ann\n`)).columns).toEqual([name, 'name']);
  });

  it.each([
    ['an old workbook', Buffer.from('d0cf11e0a1b11ae1', 'hex'), /old Excel workbook.*Save it as .xlsx/],
    ['OpenDocument', toZip({ mimetype: '', 'content.xml': '' }), /OpenDocument/],
    ['another zip archive', toZip({ 'people.csv': 'id\n1\n' }), /not an Excel workbook. Unpack it/],
    ['a web page', '<!DOCTYPE html>\n<html></html>', /an HTML page/],
    ['gzip twice', gzipSync(gzipSync('id\n1\n')), /more than once/],
  ])('is refused when it is %s', async (_, content, message) => {
    await expect(read(content)).rejects.toMatchObject(badInputLike(message));
  });
});

describe('a file that is cut short', () => {
  it.each([
    ['gzip', () => gzipSync(toCsv(GRID))],
    ['xlsx', () => toXlsx({ Records: GRID })],
    ['Parquet', () => toParquet(GRID)],
    ['JSON', () => Buffer.from(toJson(GRID))],
    ['XML', () => toXml(GRID)],
  ])('is refused wherever the cut is, in %s', async (_, write) => {
    const bytes = await write();
    for (let length = bytes.length - 2; length > 8; length -= Math.ceil(bytes.length / 25)) {
      await expect(read(bytes.subarray(0, length)), `${length} bytes`).rejects.toMatchObject(
        badInputLike(/people.csv/),
      );
    }
  });
});

describe('a file beyond a limit', () => {
  const long = [
    ['id', 'name'],
    ['1', 'Ann'],
    ['2', 'a'.repeat(1_200_000)],
  ];
  const wide = ['c', 'v'].map((letter) => Array.from({ length: 2001 }, (_, index) => `${letter}${index}`));
  const formats = ['plain.csv', 'plain.xlsx', 'plain.jsonl', 'plain.xml', 'snappy.parquet'];

  it.each(formats)('is refused for a long cell, as %s', async (name) => {
    await expect(read(await TABLE_FILES[name](long))).rejects.toMatchObject(
      badInputLike(/:\d: .* has 1,\d{3},\d{3} characters.*1,000,000/),
    );
  });

  it.each(formats)('is refused for its columns, as %s', async (name) => {
    await expect(read(await TABLE_FILES[name](wide))).rejects.toMatchObject(
      badInputLike(/2,001 columns.*limit is 2,000/),
    );
  });

  it.each(['{"a":', '<a>'])('is refused for nesting %s', async (opening) => {
    await expect(read(opening.repeat(10_000))).rejects.toMatchObject(
      badInputLike(/:1: .* nested 65 deep.*limit is 64/),
    );
  });

  it('is refused long before ten gigabytes of gzip have expanded', async () => {
    const bomb = Buffer.concat(Array(10_000).fill(gzipSync(Buffer.alloc(1_000_000, 'a\n'))));
    await expect(read(bomb)).rejects.toMatchObject(badInputLike(/expand to 64,\d{3},\d{3} or more/));
  });

  it('is refused for a part of a workbook that expands too far', async () => {
    const bomb = toZip({ '_rels/.rels': Buffer.alloc(65_000_000, ' ') });
    await expect(read(bomb)).rejects.toMatchObject(badInputLike(/expand to 65,000,000/));
  });
});
