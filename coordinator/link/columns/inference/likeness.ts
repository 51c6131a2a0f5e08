import { dateOfSerial } from '../../../../core/values/date.js';
import { normaliseText } from '../../../../core/values/text.js';
import { withDecimalPoint } from '../reading/number-notation.js';
import { type Field, typeOfField } from './field.js';
import type { Samples } from './sample.js';
import { countEach, dateIn, SCIENTIFIC } from './traits.js';

/** Each item's share of the whole. */
type Distribution = ReadonlyMap<string, number>;

interface Content {
  readonly words: Distribution;
  readonly shapes: Distribution;
  /** Sorted, if the values are numbers or dates. */
  readonly magnitudes: readonly number[] | undefined;
}

const contents = new WeakMap<Field, Content>();

/** How alike two fields' values are, from 0 to 1. */
export function contentLikeness(left: Field, right: Field, samples: Samples): number {
  const [one, other] = [contentOf(left), contentOf(right)];
  const words = affinity(one.words, other.words);
  const overlap = valueOverlap(left, right, samples);
  // Values that hardly repeat are shared only by the rows that match, and those may be few.
  const hardlyRepeat = [left, right].every(({ traits }) => traits.distinct > traits.count * 0.8);
  const values = hardlyRepeat ? Math.sqrt(overlap) : overlap;
  // Either may be low for a true pair: titles share words and no values, and a few rows cover few of many words.
  const shared = 0.7 * Math.max(words, values) + 0.3 * Math.min(words, values);

  if (one.magnitudes === undefined || other.magnitudes === undefined) {
    // A space changes the shape of a code, as in `GB 123`, but values that both files hold are alike in any shape.
    return shared * Math.sqrt(Math.max(affinity(one.shapes, other.shapes), overlap));
  }
  // Numbers meet by chance, so they must be spread alike too.
  const noise = 1 / Math.sqrt(Math.min(one.magnitudes.length, other.magnitudes.length));
  const gap = Math.max(0, greatestGap(one.magnitudes, other.magnitudes) - noise / 2);
  return (0.2 + 0.8 * shared) * (1 - gap) ** 2;
}

export function valueOverlap(left: Field, right: Field, samples: Samples): number {
  const whole = ({ sources }: Field): string[] => sources.filter((source) => typeof source === 'string');
  const pairs = whole(left).flatMap((column) =>
    whole(right).map((other) => ({ left: column, right: other })),
  );
  return Math.max(0, ...pairs.map((pair) => samples.overlap(pair)));
}

function contentOf(field: Field): Content {
  const known = contents.get(field);
  if (known !== undefined) {
    return known;
  }
  const isDate = typeOfField(field) === 'date';
  const isNumber = !isDate && field.traits.mostly('number') && typeOfField(field) !== 'phone';
  const texts = field.values.map(isDate ? comparableDate : isNumber ? comparableNumber : comparableText);
  const magnitudes = texts.map((text) => Number.parseFloat(text)).filter(Number.isFinite);
  const content = {
    words: distributionOf(texts.flatMap((text) => text.split(' '))),
    shapes: distributionOf(texts.map(shapeOf)),
    magnitudes:
      (isDate || isNumber) && magnitudes.length > 0
        ? magnitudes.sort((one, other) => one - other)
        : undefined,
  };
  contents.set(field, content);
  return content;
}

/** The order of day and month is not settled yet, so it is left out. */
function comparableDate(value: string): string {
  const date = dateIn(value) ?? (value.length > 4 ? dateOfSerial(value) : undefined) ?? value;
  const [year = '', ...rest] = date.split('-');
  return [year, ...rest.sort()].join('-');
}

function comparableNumber(value: string): string {
  const plain = SCIENTIFIC.test(value)
    ? value.replace(',', '.')
    : withDecimalPoint(value, 'point').replace(/[^\d.-]/g, '');
  return String(Number(plain));
}

/** Files group the digits of phones and identifiers in their own ways. */
function comparableText(value: string): string {
  const plain = normaliseText(value);
  return /^[\d ]{7,}$/.test(plain) ? String(Number(plain.replaceAll(' ', '').slice(-9))) : plain;
}

function shapeOf(text: string): string {
  const words = Math.round(Math.log2(text.split(' ').length));
  return `${words} ${String(/\d/.test(text))} ${String(/\p{L}/u.test(text))}`;
}

function distributionOf(items: readonly string[]): Distribution {
  return new Map([...countEach(items)].map(([item, count]) => [item, count / items.length]));
}

/** The Bhattacharyya coefficient: 1 for the same distribution, and 0 for two with nothing in common. */
function affinity(one: Distribution, other: Distribution): number {
  const [smaller, larger] = one.size <= other.size ? [one, other] : [other, one];
  let sum = 0;
  for (const [item, share] of smaller) {
    sum += Math.sqrt(share * (larger.get(item) ?? 0));
  }
  return sum;
}

/** The Kolmogorov-Smirnov distance between two sorted samples. */
function greatestGap(one: readonly number[], other: readonly number[]): number {
  let gap = 0;
  let inOne = 0;
  let inOther = 0;
  while (inOne < one.length && inOther < other.length) {
    const next = Math.min(one[inOne] ?? Infinity, other[inOther] ?? Infinity);
    while (one[inOne] === next) {
      inOne++;
    }
    while (other[inOther] === next) {
      inOther++;
    }
    gap = Math.max(gap, Math.abs(inOne / one.length - inOther / other.length));
  }
  return gap;
}
