import { execFileSync } from 'node:child_process';
import { appendFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { openTable } from '../../../core/tables/open-table.js';
import { badInputLike, contentsOf, fileOf, freshPath, read } from './sample-files.js';

const PEOPLE = {
  columns: ['id', 'name'],
  cells: [
    ['01', 'Ann'],
    ['2', 'Bob'],
  ],
};

describe('the layout of a delimited file', () => {
  it.each([
    ['commas', 'id,name\n01,Ann\n2,Bob\n'],
    ['semicolons', 'id;name\n01;Ann\n2;Bob'],
    ['tabs', 'id\tname\n01\tAnn\n2\tBob\n'],
    ['pipes', '"id"|"name"\n"01"|"Ann"\n"2"|"Bob"\n'],
    ["Excel's separator line", 'sep=:\r\nid:name\r\n01:Ann\r\n2:Bob\r\n'],
    ['mixed line ends', 'id,name\r\n01,Ann\r2,Bob\n'],
    ['spaces around separators', 'id, name\n01 , "Ann" \n2, Bob\n'],
    ['blank rows and rows of separators', '\n,\nid,name\n\n01,Ann\n , \n,,,\n2,Bob\n\n'],
    ['trailing empty columns', 'id,name,,\n01,Ann,,\n2,Bob,,\n'],
    ['a separator after each row but the header', 'id,name\n01,Ann,\n2,Bob,\n'],
    ['a separator after the header only', 'id,name,\n01,Ann\n2,Bob\n'],
  ])('is read without remark with %s', async (_, text) => {
    expect(await read(text)).toMatchObject({ ...PEOPLE, notices: [] });
  });

  it.each([
    ['a title', 'Our customers\nid,name\n01,Ann\n2,Bob\n', 2],
    ['a padded title', 'Customers;\n;\nid;name\n01;Ann\n2;Bob\n', 3],
    ['a title with another separator', 'Customers, March\n\nid\tname\n01\tAnn\n2\tBob\n', 3],
    ['comments', '# Exported today\n# by Ann\nid,name\n01,Ann\n2,Bob\n', 3],
  ])('skips %s and says so', async (_, text, line) => {
    const notices = [expect.stringContaining(`people.csv:${line}: this line is read as the header`)];
    expect(await read(text)).toMatchObject({ ...PEOPLE, notices });
  });

  it('skips merged headings above the names', async () => {
    const table = await read('Person,,Place,\nid,name,street,city\n1,Ann,Elm,Rome\n');
    expect(table.columns).toEqual(['id', 'name', 'street', 'city']);
  });

  it('is not misled by commas within the values of a semicolon file', async () => {
    const table = await read('name;height\nLee, Ann;1,65\nRay, Bob;1,8\n');
    expect(table.cells[0]).toEqual(['Lee, Ann', '1,65']);
  });

  it('says when two separators fit, and obeys the option', async () => {
    expect((await read('a,b;c\nd,e;f\n')).notices).toEqual([expect.stringContaining('also fits')]);
    expect(await read('a,b;c\nd,e;f\n', { separator: ',' })).toMatchObject({ columns: ['a', 'b;c'] });
  });

  it('takes a tab spelled out, and refuses a separator that cannot be one', async () => {
    expect((await read('a\tb\n', { separator: '\\t' })).columns).toEqual(['a', 'b']);
    await expect(read('a,b\n', { separator: '"' })).rejects.toMatchObject(badInputLike(/--separator/));
  });

  it('reads a single column', async () => {
    const table = await read('name\n"Lee, Ann"\nBob; Jr\nCy\n');
    expect(table).toMatchObject({ columns: ['name'], cells: [['Lee, Ann'], ['Bob; Jr'], ['Cy']] });
  });

  it('asks whether a word above values with commas is a title', async () => {
    const text = 'name\nLee, Ann\nRay, Bob\n';
    await expect(read(text)).rejects.toMatchObject(badInputLike(/:1: this line may be a title/));
    expect((await read(text, { separator: 'tab' })).cells).toEqual([['Lee, Ann'], ['Ray, Bob']]);
  });

  it('reads a header alone as no rows', async () => {
    expect(await read('id;name')).toMatchObject({ columns: ['id', 'name'], cells: [] });
  });

  it('names an unnamed column by its position', async () => {
    const table = await read(',name\n0,Ann\n');
    expect(table).toMatchObject({ columns: ['column_1', 'name'], notices: [expect.any(String)] });
  });
});

describe('the rows of a delimited file', () => {
  it('carry the line on which they start', async () => {
    const table = await read('id,note\r\n1,"a\r\nb\nc"\r\n\r\n2,d\r\n');
    expect(table.lines).toEqual([2, 6]);
    expect(table.cells[0]).toEqual(['1', 'a\r\nb\nc']);
  });

  it('keep a quote within a bare value', async () => {
    const table = await read('name,height\nRobert "Bob" Lee,5\'10"\nAnn,5\'2"\n');
    expect(table.cells).toEqual([
      ['Robert "Bob" Lee', '5\'10"'],
      ['Ann', '5\'2"'],
    ]);
  });

  it('come back as they were written, wherever the chunks of the file end', async () => {
    const cell = fc
      .string({ unit: fc.constantFrom('a', 'é', '😀', ' ', ',', ';', '"', '\n', '\r\n'), maxLength: 6 })
      .map((text) => `<${text}>`);
    const someRows = fc.array(fc.tuple(cell, cell), { minLength: 1, maxLength: 5 });
    const dialect = fc.record({
      delimiter: fc.constantFrom(',', ';', '\t'),
      record_delimiter: fc.constantFrom('\n', '\r\n', '\r'),
    });

    const property = fc.asyncProperty(someRows, dialect, async (pattern, options) => {
      const rows = Array.from({ length: 8000 }, (_, index) => [
        `${index}`,
        ...pattern[index % pattern.length],
      ]);
      const written = rows.map((row) => stringify([row], { ...options, quoted_match: /[\r\n]/ }));
      const table = await read(stringify([['id', 'a', 'b']], options) + written.join(''));

      expect(JSON.stringify(table.cells) === JSON.stringify(rows)).toBe(true);
      expect(table.lines.at(-1)).toBe(
        written
          .slice(0, -1)
          .join('')
          .split(/\r\n|\r|\n/).length + 1,
      );
    });
    await fc.assert(property, { numRuns: 12 });
  });

  it('can be read again, from a pipe too', async () => {
    const path = freshPath();
    execFileSync('mkfifo', [path]);
    const [table] = await Promise.all([openTable(path), writeFile(path, 'id,name\n01,Ann\n2,Bob\n')]);

    expect(await contentsOf(table)).toMatchObject(PEOPLE);
    expect(await contentsOf(table)).toMatchObject(PEOPLE);
  });
});

describe('a file that cannot be read safely', () => {
  const manyRows = '1,Ann\n'.repeat(200_000);

  it.each([
    ['no bytes', '', /people.csv: the file is empty/],
    ['only blank rows', '\ufeff\n \n', /the file is empty/],
    ['duplicate columns', 'id,name,name\n', /:1: columns 2 and 3 are both named "name"/],
    [
      'too many fields',
      'id,name\n1,Ann\n2,Ray, Bob\n',
      /:3: this row has 3 fields, but the header on line 1 has 2/,
    ],
    ['too few fields', 'id,name\n1,Ann\n2\n', /:3: this row has 1 field,/],
    ['a header narrower than every row', 'id,name\nx,a,Ann\ny,b,Bob\n', /:2: this row has 3 fields/],
    ['a shift into an empty last column', 'id,name,city\n1,Ann,\n2,Ray, Bob,\n3,Cy,\n', /:3: this row has 4/],
    ['a value under no name', 'id,name,\n1,Ann,\n2,Ray, Bob\n', /:3: field 3 has a value/],
    ['a second header', 'id,name\n1,Ann\n\ufeffid,name\n', /:3: this row repeats the header/],
    ['a quote open at the end', 'id,name\n1,Ann\n2,"Bob\n3,Cy\n', /:3: a quote .* not closed/],
    ['a quote open in the header', 'id,"name\n1,Ann\n', /:1: a quote .* not closed/],
    ['an open quote that a later one would close', 'id,name\n1,"Ann\n2,"Bob"\n', /:2: a quote .* not closed/],
    ['an open quote in a long file', `id,name\n1,"Ann\n${manyRows}`, /:2: .* not closed within the limit/],
    ['a late fault', `id,name\n${manyRows}2,"Bob" Ray\n`, /:200002: a quote/],
    ['an over-long row', `id,name\n1,${'a'.repeat(3_000_000)}\n`, /:2: .* limit of 1,000,000 characters/],
    ['a late over-long row', `id,name\n${manyRows}1,${' '.repeat(3_000_000)}a\n`, /:200002: .* limit of/],
    ['other binary', Buffer.from(Array.from({ length: 512 }, (_, index) => index)), /binary file/],
  ])('is refused for %s', async (_, content, message) => {
    await expect(read(content)).rejects.toMatchObject(badInputLike(message));
  });

  it('is refused when it is missing or a folder', async () => {
    await expect(openTable(freshPath())).rejects.toMatchObject(badInputLike(/no such file/));
    await expect(openTable(dirname(freshPath()))).rejects.toMatchObject(badInputLike(/is a folder/));
  });

  it('is refused when it changes between passes', async () => {
    const table = await openTable(fileOf('id,name\n1,Ann\n'));
    appendFileSync(table.path, '1,Bob\n');
    await expect(contentsOf(table)).rejects.toMatchObject(badInputLike(/changed while/));
  });
});
