import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { afterEach, beforeEach, expect, it } from 'vitest';
import type { Dice } from '../support/dice.js';
import { toCsv, toJson, toJsonLines, toXlsx, toXml } from '../support/table-files.js';
import { CappedProcess } from './capped-process.js';
import { fuzz, mutated, mutatedBytes } from './fuzz.js';

let capped: CappedProcess;
beforeEach(() => void (capped = new CappedProcess()));
afterEach(() => capped.stop());

const WORDS = [
  'Ann',
  'Lee',
  'Zoë',
  '李',
  "O'Neil",
  '5\'10"',
  '12.5',
  '1980-02-01',
  '#1',
  '<b>',
  '{',
  '[',
  '&',
];
const JOINTS = [' ', ', ', ';', '|', '\t', '\n', '"', '""'];

/** Its values hold every separator, and the marks by which other formats are told. */
function grid(dice: Dice) {
  const header = ['id', ...dice.shuffled(['name', 'city', 'notes', 'born']).slice(dice.between(0, 3))];
  const phrase = () => dice.several(1, 3, () => dice.pick(WORDS)).join(dice.pick(JOINTS));
  const row = (index: number) =>
    header.map((name) => (name === 'id' ? `p${index}` : dice.chance(0.15) ? '' : phrase()));
  return [header, ...dice.several(2, 12, row)];
}

function delimited(dice: Dice, rows) {
  const [delimiter, end] = [dice.pick([...',;|\t']), dice.pick(['\n', '\r\n', '\r'])];
  const options = { delimiter, record_delimiter: end, quoted: dice.chance(0.3), quoted_match: /\n/ };
  const top = dice.pick(['', '', '', end, `sep=${delimiter}${end}`, `Our records${end}${end}`]);
  return top + toCsv(rows, { ...options, eof: dice.chance(0.7) });
}

function text(dice: Dice, rows): string {
  return dice.chance(0.6) ? delimited(dice, rows) : String(dice.pick([toJson, toJsonLines, toXml])(rows));
}

function stored(dice: Dice, written: string) {
  const encoding = dice.pick(['utf-8', 'utf-8', 'utf-16le', 'utf-16be']);
  const bytes = iconv.encode(written, encoding, { addBOM: encoding !== 'utf-8' || dice.chance(0.3) });
  return dice.chance(0.15) ? gzipSync(bytes) : bytes;
}

it('reads back any table, whatever its format, separator, line ends and encoding', () =>
  fuzz(150, ['read'], async (dice) => {
    const [columns, ...rows] = grid(dice);
    const written = text(dice, [columns, ...rows]);
    const { value, refusal } = await capped.read('cells', stored(dice, written));
    expect(value ?? refusal, JSON.stringify(written)).toMatchObject({ columns, rows });
    return 'read';
  }));

it('reads a damaged file as a rectangle with distinct names, or refuses it by name', () =>
  fuzz(100, ['read', 'refused'], async (dice) => {
    const rows = grid(dice);
    const damaged = await dice.pick([
      () => stored(dice, mutated(dice, text(dice, rows), [...',;|\t"\n\r{}[]<>/:&\\='])),
      () => stored(dice, mutated(dice, text(dice, rows), [...',;|\t"\n'])),
      () => mutatedBytes(dice, stored(dice, text(dice, rows))),
      async () => mutatedBytes(dice, await toXlsx({ Records: rows })),
    ])();
    const { value, refusal } = await capped.read('cells', damaged);
    if (refusal !== undefined) {
      expect(refusal).toMatch(/^\S+\/input\b/);
      return 'refused';
    }
    expect(new Set(value.columns).size).toBe(value.columns.length);
    expect(value.rows.filter(({ length }) => length !== value.columns.length)).toEqual([]);
    return 'read';
  }));
