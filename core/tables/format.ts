import { badInput } from '../runtime/errors.js';
import { sketchText } from './bytes/encoding.js';

export type Format = 'gzip' | 'xlsx' | 'parquet' | 'json' | 'xml' | 'delimited';

/** Each signature matches the start of a file, taken one character a byte. */
const BINARY_FORMATS: readonly { readonly signature: string; readonly format: Format }[] = [
  { signature: '\x1f\x8b', format: 'gzip' },
  { signature: 'PK\x03\x04', format: 'xlsx' },
  { signature: 'PAR1\x15', format: 'parquet' },
];

const EXPORT = 'Export the table as CSV.';
const DECOMPRESS = 'Decompress it first.';

const UNREAD_FORMATS: readonly {
  readonly signature: RegExp;
  readonly name: string;
  readonly remedy: string;
}[] = [
  {
    signature: /^\xd0\xcf.\xe0/,
    name: 'an old Excel workbook (.xls), or one with a password',
    remedy: 'Save it as .xlsx without a password, or as CSV.',
  },
  { signature: /^BZh\d1AY&SY/, name: 'a bzip2 file', remedy: DECOMPRESS },
  { signature: /^\xfd7zXZ/, name: 'an xz file', remedy: DECOMPRESS },
  { signature: /^7z\xbc\xaf/, name: 'a 7-Zip archive', remedy: DECOMPRESS },
  { signature: /^\x28\xb5\x2f\xfd/, name: 'a zstd file', remedy: DECOMPRESS },
  { signature: /^.{257}ustar[\0 ]/s, name: 'a tar archive', remedy: 'Unpack it first.' },
  { signature: /^SQLite format 3/, name: 'an SQLite database', remedy: EXPORT },
  { signature: /^%PDF-/, name: 'a PDF document', remedy: EXPORT },
  {
    signature: /^\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|table[^>]*>\s*<t(r|head|body))\b/i,
    name: 'an HTML page',
    remedy: EXPORT,
  },
];

/** A bracket is not enough: delimited text may start with `[id]`, `{0B1D-…}` or `<none>,`. */
const JSON_START = /^\s*(\[\s*)?\{(\s|["'}]|\w+\s*:)|^\s*\[(\s*[["\]]|\s*[\r\n])/;
/** JSON has no comments, but its parser says so better than that of delimited text would. */
const LEADING_COMMENTS = /^(\s*(\/\/|\/\*|#|```).*[\r\n])+/;
const XML_START = /^\s*<([?!]|[^\s<>,;|]+(\s+[^\s<>=]+\s*=|\s*\/?>\s*(<|$)))/;

/** Random bytes are a tenth control characters. Text may have a stray few, such as a NUL in one value. */
const MAX_CONTROL_SHARE = 0.05;
const STRAY_CONTROLS = 4;

/** Tells a file's format from its first bytes, and refuses those that are not read. */
export function detectFormat(path: string, start: Buffer, encoding?: string): Format {
  const bytes = start.toString('latin1');
  const binary = BINARY_FORMATS.find(({ signature }) => bytes.startsWith(signature));
  if (binary !== undefined) {
    return binary.format;
  }

  const text = sketchText(start, encoding);
  const unread = UNREAD_FORMATS.find(({ signature }) => signature.test(bytes) || signature.test(text));
  if (unread !== undefined) {
    throw badInput(`${path}: this is ${unread.name}, which cannot be read. ${unread.remedy}`);
  }

  // The information separators (1C to 1F) are control characters that do delimit some exports.
  // eslint-disable-next-line no-control-regex
  const controls = text.match(/[\x00-\x08\x0e-\x1b]/g)?.length ?? 0;
  if (controls > STRAY_CONTROLS + text.length * MAX_CONTROL_SHARE) {
    throw badInput(`${path}: this is a binary file of an unknown kind. ${EXPORT}`);
  }

  if (JSON_START.test(text.replace(LEADING_COMMENTS, ''))) {
    return 'json';
  }
  return XML_START.test(text) ? 'xml' : 'delimited';
}
