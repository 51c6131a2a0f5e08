import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { generatedPeople, gridOf, type Records } from './people-files.js';
import { type Grid, toCsv, toJson, toJsonLines, toParquet, toXlsx, toXml } from './table-files.js';

const DAY_MS = 24 * 60 * 60 * 1000;
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

/** Gives people what files spoil: accents, apostrophes, postcodes with a leading zero, decimals and years. */
function embellished(person: Records[number]) {
  const digits = Number(person.birth_date.replaceAll('-', ''));
  return {
    ...person,
    surname: person.surname.replace(/^[A-D]/, "O'$&").replace('er', 'ér'),
    postcode: person.postcode.replace(/^[1-3]/, '0'),
    balance: digits ? `${10 + (digits % 887)}.${11 + (digits % 83)}` : '',
    year_joined: digits ? `${1990 + (digits % 31)}` : '',
  };
}

const people = generatedPeople(120, 60);

export const CLEAN = {
  left: people.left.map(embellished),
  right: people.right.map(embellished),
  truth: people.truth,
};

const changing = (column: string, change: (cell: string) => string) => (record) => ({
  ...record,
  [column]: record[column] && change(record[column]),
});
const dates = (spell: (year, month, day) => string) =>
  changing('birth_date', (date) => spell(...date.split('-')));

const entities = changing('surname', (name) => name.replace("'", '&#39;').replace('é', '&eacute;'));
const decimalCommas = changing('balance', (number) => number.replace('.', ','));
const floatYears = changing('year_joined', (year) => `${year}.0`);
const strippedPostcodes = changing('postcode', (postcode) => postcode.replace(/^0+/, ''));
const serialDates = changing(
  'birth_date',
  (date) => `${(Date.parse(date) - Date.parse('1899-12-30')) / DAY_MS}`,
);
const dayFirst = dates((year, month, day) => `${day}.${month}.${year}`);
const monthFirst = dates((year, month, day) => `${Number(month)}/${Number(day)}/${year}`);
const monthNames = dates((year, month, day) => `${day} ${MONTHS[month - 1]} ${year}`);

const spoilt = (records: Records, ...messes) =>
  gridOf(messes.reduce((rows, mess) => rows.map(mess), records));
const shouted = ([header, ...rows]: Grid) => [header.map((name) => name.toUpperCase()), ...rows];

/** Ways in which people save the clean records, by file name. */
export const MESSY_FILES: Record<string, (records: Records) => string | Buffer | Promise<Buffer>> = {
  'clean.csv': (records) => toCsv(gridOf(records)),
  'titled.xlsx': (records) =>
    toXlsx({ Members: [['Our members'], [], ...spoilt(records, strippedPostcodes, floatYears)] }),
  'entities.json': (records) => toJson(spoilt(records, entities, monthNames)),
  'american.jsonl.gz': (records) => gzipSync(toJsonLines(spoilt(records, monthFirst, strippedPostcodes))),
  'data-frame.parquet': (records) =>
    toParquet(
      spoilt(
        records,
        floatYears,
        strippedPostcodes,
        changing('postcode', (postcode) => `${postcode}.0`),
      ),
    ),
  'windows.xml': (records) => toXml(spoilt(records, decimalCommas), 'windows-1252'),
  'continental.csv': (records) =>
    iconv.encode(
      toCsv(shouted(spoilt(records, decimalCommas, dayFirst)), {
        delimiter: ';',
        record_delimiter: '\r\n\r\n',
      }),
      'windows-1252',
    ),
  'utf-16.tsv.gz': (records) => {
    const grid = spoilt(records, serialDates, decimalCommas, floatYears, strippedPostcodes, entities);
    return gzipSync(iconv.encode(toCsv(grid, { delimiter: '\t' }), 'utf-16le', { addBOM: true }));
  },
  'no-header.csv': (records) => toCsv(spoilt(records, entities).slice(1), { delimiter: ', ' }),
};
