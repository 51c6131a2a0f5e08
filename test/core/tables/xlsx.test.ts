import { describe, expect, it } from 'vitest';
import { toXlsx, toZip } from '../../support/table-files.js';
import { badInputLike, read } from './sample-files.js';

/** A workbook whose one column is named "value", with this cell below the name. */
function workbookWith(cell: string, properties = '') {
  const link = (type: string, target: string) =>
    `<Relationship Id="${type}" Type="x/${type}" Target="${target}"/>`;
  return toZip({
    '_rels/.rels': `<Relationships>${link('officeDocument', 'xl/workbook.xml')}</Relationships>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${link('worksheet', '/xl/s.xml')}${link('styles', 'styles.xml')}</Relationships>`,
    'xl/workbook.xml': `<workbook><workbookPr ${properties}/><sheet name="S" r:id="worksheet"/></workbook>`,
    'xl/styles.xml': `<styleSheet>
      <numFmt numFmtId="164" formatCode="00000"/><numFmt numFmtId="165" formatCode="0.0 &quot;days&quot;"/>
      <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
      <cellXfs>${[0, 14, 164, 165, 20].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs></styleSheet>`,
    'xl/s.xml': `<worksheet><row><c t="inlineStr"><is><t>value</t></is></c><c t="str"><v>id</v></c></row>
      <row r="5">${cell}<c r="B5"><v>1</v></c></row></worksheet>`,
  });
}

describe('a cell of a workbook', () => {
  it.each([
    ['<c><v>9007199254740993123</v></c>', '9007199254740993123'],
    ['<c><v>1.1000000000000001</v></c>', '1.1'],
    ['<c s="1"><v>29252</v></c>', '1980-02-01'],
    ['<c s="1"><v>29252.395833333332</v></c>', '1980-02-01T09:30:00'],
    ['<c s="1"><v>1</v></c>', '1900-01-01'],
    ['<c s="2"><v>2134</v></c>', '02134'],
    ['<c s="3"><v>2.5</v></c>', '2.5'],
    ['<c s="4"><v>0.75</v></c>', '18:00:00'],
    ['<c t="b"><v>0</v></c>', 'false'],
    ['<c><f>1+2</f><v>3</v></c>', '3'],
    [
      '<c t="inlineStr"><is><r><t>山</t></r><r><t>田_x000D_a</t></r><rPh><t>ヤマダ</t></rPh></is></c>',
      '山田\ra',
    ],
  ])('written %s is %s', async (cell, text) => {
    expect(await read(workbookWith(cell))).toMatchObject({ cells: [[text, '1']], lines: [5], notices: [] });
  });

  it('counts days from 1904 if the workbook does', async () => {
    expect((await read(workbookWith('<c s="1"><v>1</v></c>', 'date1904="1"'))).cells[0][0]).toBe(
      '1904-01-02',
    );
  });

  it.each([
    ['<c t="e"><v>#N/A</v></c>', '', /:5: .*an error/],
    ['<c><f>1+2</f></c>', '', /:5: .*no saved result/],
    ['<c><v>1.23456789012346E+18</v></c>', '1234567890123460000', /:5: .*15 digits/],
  ])('written %s gets a notice', async (cell, text, notice) => {
    expect(await read(workbookWith(cell))).toMatchObject({
      cells: [[text, '1']],
      notices: [expect.stringMatching(notice)],
    });
  });

  it('is refused when its text is not in the workbook', async () => {
    await expect(read(workbookWith('<c t="s"><v>9</v></c>'))).rejects.toMatchObject(
      badInputLike(/:5: .*damaged/),
    );
  });
});

describe('a workbook', () => {
  const sheets = { Blank: [], Staff: [['name'], ['Ann']], Clients: [['name'], ['Bob']] };

  it('gives its first sheet with data, and names the others', async () => {
    expect(await read(await toXlsx(sheets))).toMatchObject({
      cells: [['Ann']],
      notices: [expect.stringMatching(/"Staff" is read, and not "Clients".*--sheet/)],
    });
  });

  it('passes over a cover sheet', async () => {
    const bytes = await toXlsx({
      Cover: [['Staff list'], ['By Ann']],
      Staff: [
        ['id', 'name'],
        ['1', 'Bob'],
      ],
    });
    expect(await read(bytes)).toMatchObject({
      cells: [['1', 'Bob']],
      notices: [expect.stringContaining('not "Cover"')],
    });
  });

  it('gives the sheet that is asked for, if it has one', async () => {
    const bytes = await toXlsx(sheets);
    expect(await read(bytes, { sheet: 'clients' })).toMatchObject({ cells: [['Bob']], notices: [] });
    await expect(read(bytes, { sheet: 'Stuff' })).rejects.toMatchObject(
      badInputLike(/no sheet "Stuff".*"Staff"/),
    );
    await expect(read(bytes, { sheet: 'Blank' })).rejects.toMatchObject(badInputLike(/"Blank" is empty/));
  });

  it('is refused when a part does not have its checksum', async () => {
    const bytes = workbookWith('');
    bytes[bytes.lastIndexOf('PK\x01\x02') + 16] ^= 1;
    await expect(read(bytes)).rejects.toMatchObject(badInputLike(/damaged/));
  });
});
