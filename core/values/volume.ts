import { MISSING, type Reading, valueOrMissing } from './reading.js';

const US_GALLON = 3785.41;

/** A weight counts as that much water. A bare ounce is a fluid one, as on a can. */
const UNITS: readonly (readonly [spellings: string, millilitres: number])[] = [
  ['ml|cc|millilit(?:re|er)s?|g|gr|gram(?:me)?s?', 1],
  ['cl|centilit(?:re|er)s?', 10],
  ['dl|decilit(?:re|er)s?', 100],
  ['l|lt|ltrs?|lit(?:re|er|ro)s?|kgs?|kilo(?:gram(?:me)?)?s?', 1000],
  [String.raw`(?:fl\.? ?|fluid )?(?:oz|ounces?)`, US_GALLON / 128],
  ['pt|pints?', US_GALLON / 8],
  ['qt|quarts?', US_GALLON / 4],
  ['(?:us )?gal(?:lon)?s?', US_GALLON],
  ['lbs?', 453.59237],
];
const UNIT_PATTERNS = UNITS.map(([spellings, size]) => [new RegExp(`^(?:${spellings})$`), size] as const);

const AMOUNT = [
  String.raw`(?:(?<units>\d{1,3}) )?(?<numerator>[1-7])[/⁄](?<denominator>[2348])`,
  String.raw`(?<grouped>[1-9]\d{0,2}(?:,\d{3}){1,2}(?:\.\d{1,9})?)`,
  String.raw`(?<decimal>\d{1,9}(?:[.,]\d{1,9})?|\.\d{1,9})`,
].join('|');

const VOLUME = new RegExp(
  String.raw`(?<![a-z\d]|\d[.,]|[a-z](?=\.))(?:(?<packBefore>\d{1,3}) ?[x×*] ?)?(?:${AMOUNT})[ -]?` +
    `(?<unit>${UNITS.map(([spellings]) => spellings).join('|')})` +
    String.raw`(?: ?[x×*] ?(?<packAfter>\d{1,3}))?(?![\p{L}\d])`,
  'u',
);

/** Nobody measures to a thousandth of a millilitre, so 1.000 ml is a litre. */
const DOTTED_THOUSANDS = /^[1-9]\d{0,2}\.\d{3}$/;

/** Unfolded, 1½ would be eleven halves. */
const FRACTION_AFTER_DIGIT = /(?<=\d)[¼½¾]/g;

/** The first volume that the text names, in millilitres. A pack such as 6 x 330ml counts in all. */
export function readVolume(text: string): Reading {
  const plain = text
    .replace(FRACTION_AFTER_DIGIT, ' $&')
    .normalize('NFKC')
    .toLowerCase()
    .replace(/\s+/g, ' ');
  const parts = VOLUME.exec(plain)?.groups;
  const unitSize = UNIT_PATTERNS.find(([pattern]) => pattern.test(parts?.unit ?? ''))?.[1];
  if (parts === undefined || unitSize === undefined) {
    return MISSING;
  }

  const pack = Number(parts.packBefore ?? parts.packAfter ?? 1);
  const millilitres = Number((pack * amountIn(parts, unitSize) * unitSize).toFixed(2));
  return millilitres === 0 ? MISSING : valueOrMissing(String(millilitres));
}

function amountIn(parts: Readonly<Record<string, string | undefined>>, unitSize: number): number {
  const { grouped, decimal } = parts;
  if (grouped !== undefined) {
    return Number(grouped.replaceAll(',', ''));
  }
  if (decimal !== undefined) {
    const isGrouped = unitSize === 1 && DOTTED_THOUSANDS.test(decimal);
    return Number(isGrouped ? decimal.replace('.', '') : decimal.replace(',', '.'));
  }
  return Number(parts.units ?? 0) + Number(parts.numerator) / Number(parts.denominator);
}
