import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { badInputLike, read } from './sample-files.js';

const TEXT = 'id,name\n1,José O’Müller\n';
const PEOPLE = { columns: ['id', 'name'], cells: [['1', 'José O’Müller']] };

describe('the encoding of a delimited file', () => {
  it.each(['utf-8', 'utf-16le', 'utf-16be', 'utf-32le'])('is taken from the mark of %s', async (name) => {
    expect(await read(iconv.encode(TEXT, name, { addBOM: true }))).toMatchObject({ ...PEOPLE, notices: [] });
  });

  it.each(['utf-16le', 'utf-16be', 'windows-1252'])('is guessed as %s, with a notice', async (name) => {
    const notices = [expect.stringContaining(`read as ${name}`)];
    expect(await read(iconv.encode(TEXT, name))).toMatchObject({ ...PEOPLE, notices });
  });

  it.each([
    ['windows-1251', ['Иван Петров', 'Мария Иванова', 'Сергей Кузнецов']],
    ['windows-1250', ['Łukasz Wiśniewski', 'Małgorzata Dąbrowska', 'Jiří Dvořák']],
    ['shift_jis', ['山田 太郎', '佐藤 花子', 'すずき いちろう']],
  ])('is guessed from names in %s', async (name, names) => {
    const text = `id,name\n${names.map((person, index) => `${index},${person}\n`).join('')}`;
    expect((await read(iconv.encode(text, name))).cells.map((cells) => cells[1])).toEqual(names);
  });

  it('is found from an accent far into the file', async () => {
    const table = await read(Buffer.from(`id,name\n${'1,Ann\n'.repeat(50_000)}2,Zoë`, 'latin1'));
    expect(table.cells.at(-1)).toEqual(['2', 'Zoë']);
    expect(table.notices).toEqual([expect.stringMatching(/:50002: not UTF-8.*"Zoë"/)]);
  });

  it('is the one that the user names', async () => {
    const table = await read(iconv.encode(TEXT, 'macintosh'), { encoding: 'macintosh' });
    expect(table).toMatchObject({ ...PEOPLE, notices: [] });
  });

  it('follows a byte-order mark over the option, and says so', async () => {
    const table = await read(`\ufeff${TEXT}`, { encoding: 'latin1' });
    expect(table).toMatchObject({ ...PEOPLE, notices: [expect.stringContaining('byte-order mark')] });
  });

  it('warns when the named code page is applied to UTF-8', async () => {
    const table = await read(TEXT, { encoding: 'latin1' });
    expect(table.notices).toEqual([expect.stringContaining('looks like UTF-8')]);
  });

  it.each([
    [
      'is mixed',
      Buffer.concat([Buffer.from(TEXT), Buffer.from('2,Zoë\n', 'latin1')]),
      undefined,
      /:3: .* not valid UTF-8/,
    ],
    ['is not the UTF-8 named', iconv.encode(TEXT, 'windows-1252'), 'utf8', /:2: .* not valid UTF-8/],
    ['is not the ASCII named', Buffer.from(TEXT), 'ascii', /:2: .* not valid ascii/],
    [
      'is cut within a character',
      Buffer.from(`\ufeff${TEXT}`, 'utf16le').subarray(0, -1),
      undefined,
      /ends within/,
    ],
    ['has an unknown name', Buffer.from(TEXT), 'klingon', /"klingon" is not a known encoding/],
  ])('is refused when it %s', async (_, content, encoding, message) => {
    await expect(read(content, { encoding })).rejects.toMatchObject(badInputLike(message));
  });
});
