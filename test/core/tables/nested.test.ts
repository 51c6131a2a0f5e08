import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { JsonScanner } from '../../../core/tables/nested/json-scanner.js';
import { BETWEEN_CELL_VALUES } from '../../../core/tables/table.js';
import { badInputLike, read } from './sample-files.js';

const several = (...values: string[]) => values.join(BETWEEN_CELL_VALUES);

describe('JSON', () => {
  it('has a dotted column for each path in any record', async () => {
    const table = await read(
      '{"id":1,"director":null,"tags":["a",null,"b"]}\r\n\r\n' +
        '{"director":{"name":"Ann"},"id":2,"tags":[],"cast":[{"name":"Bob"},{"name":"Cy"}]}',
    );
    expect(table).toEqual({
      columns: ['id', 'tags', 'director.name', 'cast.name'],
      cells: [
        ['1', several('a', 'b'), '', ''],
        ['2', '', 'Ann', several('Bob', 'Cy')],
      ],
      lines: [1, 3],
      notices: [],
    });
  });

  it('keeps long whole numbers, and drops binary noise', async () => {
    const table = await read(
      '[{"a":9007199254740993123,"b":0.30000000000000004,"c":1.5e3,"d":1e-7,"e":NaN,"f":false}]',
    );
    expect(table.cells).toEqual([['9007199254740993123', '0.3', '1500', '0.0000001', '', 'false']]);
  });

  it('gives the strings that were written, wherever a piece of the file ends', () => {
    const text = fc.string({ unit: fc.constantFrom('a', '\\', '"', '\n', '\0', '😀', ',', '\u2028') });
    const property = fc.property(fc.array(text), fc.nat(60), (strings, cut) => {
      const found = [];
      const scanner = new JsonScanner('', (token, value) => token === 'string' && found.push(value));
      scanner.write(JSON.stringify(strings).slice(0, cut));
      scanner.write(JSON.stringify(strings).slice(cut));
      scanner.end();
      expect(found).toEqual(strings);
    });
    fc.assert(property);
  });

  it('numbers the records of a file that is one line', async () => {
    expect((await read('[{"id":7},{"id":8}]')).lines).toEqual([1, 2]);
  });

  it('says when the whole file is taken for one record', async () => {
    expect((await read('{"id":1}')).notices).toEqual([expect.stringContaining('read as one record')]);
  });

  it('asks which of several lists holds the records', async () => {
    const text = '{"links":[{"rel":"next"}],"data":{"people":[{"id":1},{"id":2}]}}';
    await expect(read(text)).rejects.toMatchObject(
      badInputLike(/--records .*data.people \(2\), links \(1\)/),
    );
    await expect(read(text, { records: 'people' })).rejects.toMatchObject(
      badInputLike(/no records at "people".*data.people/),
    );
    expect(await read(text, { records: 'data.people' })).toMatchObject({
      cells: [['1'], ['2']],
      notices: [],
    });
  });

  it('says when values around the list are skipped, and can take the whole as one record', async () => {
    const text = '{"name":"Ann","phones":[{"number":"12"}]}';
    expect((await read(text)).notices).toEqual([
      expect.stringMatching(/from "phones", and "name".*--records/),
    ]);
    expect((await read(text, { records: '.' })).cells).toEqual([['Ann', '12']]);
  });

  it.each([
    ['a missing comma', '[\n{"id":1}\n{"id":2}]', /:3: .*a comma or a closing bracket is missing/],
    ['a line cut short', '{"id":1}\n{"id":"2\n{"id":3}\n', /:2: .*quote is not closed/],
    ['a last line cut short', '{"id":1}\n{"id":2', /:2: .*ends before the bracket on line 2/],
    ['single quotes', "[{'id':1}]", /:1: .*without double quotes/],
    ['a comment', '// staff\n[{"id":1}]', /:1: .*a comment/],
    ['a bad escape', '[{"id":"\\q"}]', /:1: .*stray backslash/],
    ['a value among the records', '{"id":1}\n2\n', /:2: this is a lone value/],
    ['an empty list', '[]', /no (list of )?records/],
    ['columns in place of records', '{"id":{"0":1,"1":2},"name":{"0":"A","1":"B"}}', /no list of records/],
    ['columns as arrays', '{"id":[1,2],"name":["A","B"]}', /no list of records/],
    ['ragged arrays', '[["id","name"],[1]]', /row 2 has 1 values/],
  ])('is refused for %s', async (_, text, message) => {
    await expect(read(text)).rejects.toMatchObject(badInputLike(message));
  });
});

describe('XML', () => {
  it('has columns for attributes and nested elements', async () => {
    const table = await read(`<f:list xmlns:f="urn:films">
      <f:film id="01"><title lang="fr">L&apos;<i>&Eacute;t&#233;</i> 85</title></f:film>
      <f:film id="2"><title> <![CDATA[A & B]]> </title><cast><actor>Ann</actor><actor>Bob</actor></cast></f:film>
    </f:list>`);
    expect(table).toEqual({
      columns: ['id', 'title.lang', 'title.i', 'title', 'cast.actor'],
      cells: [
        ['01', 'fr', 'Été', "L'Été 85", ''],
        ['2', '', '', 'A & B', several('Ann', 'Bob')],
      ],
      lines: [2, 3],
      notices: [],
    });
  });

  it.each([
    '<films><film><id>1</id><actor name="A"/><actor name="B"/></film></films>',
    '<export><film><id>1</id><actor name="A"/></film></export>',
  ])('finds the single record of %s', async (text) => {
    expect((await read(text)).columns).toEqual(['id', 'actor.name']);
  });

  it('names a generic field by its name attribute', async () => {
    const row = '<row><field name="id">1</field><field name="city">Rome</field></row>';
    expect((await read(`<dump>${row}${row}</dump>`)).columns).toEqual(['id', 'city']);
  });

  it('is read in the encoding that it declares', async () => {
    const text = '<?xml version="1.0" encoding="ISO-8859-7"?><rows><row name="Ζωή"/><row/></rows>';
    expect(await read(iconv.encode(text, 'iso-8859-7'))).toMatchObject({ cells: [['Ζωή']], notices: [] });
    expect(await read(text)).toMatchObject({ cells: [['Ζωή']], notices: [expect.stringContaining('UTF-8')] });
  });

  it.each([
    ['a wrong closing tag', '<rows>\n<row><id>1</row></rows>', /:2: this is not valid XML/],
    ['an entity of its own', '<!DOCTYPE r [<!ENTITY a "b">]><r><x id="&a;"/></r>', /:1: .*never expanded/],
    ['an external entity', '<!DOCTYPE r [<!ENTITY a SYSTEM "people.csv">]><r>&a;</r>', /never expanded/],
    ['an unknown entity', '<rows><row id="&constructor;"/></rows>', /undefined entity/],
  ])('is refused for %s', async (_, text, message) => {
    await expect(read(text)).rejects.toMatchObject(badInputLike(message));
  });
});
