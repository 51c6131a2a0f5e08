import { badInput } from '../runtime/errors.js';

interface OtherFormat {
  /** Matches the start of the file, taken one character a byte. */
  readonly matches: (start: string) => boolean;
  readonly name: string;
  readonly remedy: string;
}

const EXPORT = 'Export the table as CSV.';
const DECOMPRESS = 'Decompress it first.';

const OTHER_FORMATS: readonly OtherFormat[] = [
  {
    matches: (start) => start.startsWith('PK\x03\x04'),
    name: 'an Excel workbook or another zip archive',
    remedy: 'Save the sheet as CSV, or unpack the archive.',
  },
  { matches: (start) => start.startsWith('\xd0\xcf\x11\xe0'), name: 'an Excel workbook', remedy: EXPORT },
  { matches: (start) => start.startsWith('\x1f\x8b'), name: 'a gzip file', remedy: DECOMPRESS },
  { matches: (start) => /^BZh\d1AY&SY/.test(start), name: 'a bzip2 file', remedy: DECOMPRESS },
  { matches: (start) => start.startsWith('\xfd7zXZ'), name: 'an xz file', remedy: DECOMPRESS },
  { matches: (start) => start.startsWith('\x28\xb5\x2f\xfd'), name: 'a zstd file', remedy: DECOMPRESS },
  { matches: (start) => start.startsWith('PAR1\x15'), name: 'a Parquet file', remedy: EXPORT },
  { matches: (start) => start.startsWith('SQLite format 3'), name: 'an SQLite database', remedy: EXPORT },
  { matches: (start) => start.startsWith('%PDF-'), name: 'a PDF document', remedy: EXPORT },
  { matches: (start) => /^\s*<(\?xml|!doctype|html)/i.test(start), name: 'XML or HTML', remedy: EXPORT },
  { matches: (start) => /^\s*(\[\s*)?\{\s*"/.test(start), name: 'JSON', remedy: EXPORT },
];

/** Random bytes are a tenth control characters. Text may have a stray few, such as a NUL in one value. */
const MAX_CONTROL_SHARE = 0.05;
const STRAY_CONTROLS = 4;

/** Refuses a file that starts like a known format of another kind, or like no text at all. */
export function assertDelimitedText(path: string, start: string): void {
  const format = OTHER_FORMATS.find((candidate) => candidate.matches(start));
  if (format !== undefined) {
    throw badInput(`${path}: this is ${format.name}, not delimited text. ${format.remedy}`);
  }

  // The information separators (1C to 1F) are control characters that do delimit some exports.
  // eslint-disable-next-line no-control-regex
  const controls = start.match(/[\x00-\x08\x0e-\x1b]/g)?.length ?? 0;
  if (controls > STRAY_CONTROLS + start.length * MAX_CONTROL_SHARE) {
    throw badInput(`${path}: this is a binary file, not delimited text. ${EXPORT}`);
  }
}
