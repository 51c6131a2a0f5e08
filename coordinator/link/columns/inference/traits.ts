import { dateOfSerial, monthOf, parseDate, withFullYear } from '../../../../core/values/date.js';
import { splitFullName } from '../../../../core/values/full-name.js';
import { isUsualGivenName } from '../../../../core/values/nicknames.js';
import { legalFormOf } from '../../../../core/values/noise-words.js';
import { normaliseText } from '../../../../core/values/text.js';
import { BUSINESS_WORDS, SEX_WORDS, STREET_WORDS, USUAL_SURNAMES, YES_NO_WORDS } from './telling-words.js';

/** One sampled value, in the forms that the tests need. */
interface Value {
  readonly written: string;
  readonly plain: string;
  readonly words: readonly string[];
}

const NUMBER = /^[-+]?\p{Sc}? ?[-+]?[.,]?\d+(?:[.,]\d+|[ '’\u00a0\u202f]\d{3}){0,5} ?(?:\p{Sc}|%)?$/u;
/** The exponent must have its sign, or a code such as `1E5` would pass. */
export const SCIENTIFIC = /^[-+]?\d(?:[.,]\d+)?e[-+]\d{1,3}$/i;
const PHONE = /^\+?[\d(][\d ()./-]{6,22}(?:(?:x|ext\.?) ?\d+)?$/i;
const SOCIAL_SECURITY_NUMBER = /^\d{3}-\d\d-\d{4}$/;
const POINT = /^\(?[-+]?\d{1,2}[.,]\d{2,}°? ?[NS]?(?: ?[;,] ?| +)[-+]?\d{1,3}[.,]\d{2,}°? ?[EW]?\)?$/;
/** British, Canadian, Dutch, American with four more digits, Polish and Portuguese. */
const POSTCODE =
  /^(?:[a-z]{1,2}\d[a-z\d]? ?\d[a-z]{2}|[a-z]\d[a-z] ?\d[a-z]\d|\d{4} ?[a-z]{2}|\d{5}-\d{4}|\d\d-\d{3}|\d{4}-\d{3})$/i;
const JOINED_STREET = /[a-z]{3}(?:strasse|str|weg|platz|gasse|allee|straat|laan|gatan|vagen|vej|veien)$/;

const TESTS = {
  lettered: ({ plain }) => /\p{L}/u.test(plain),
  withDigits: ({ plain }) => /\d/.test(plain),
  oneWord: ({ written }) => !/\s/.test(written),
  number: ({ written }) => NUMBER.test(written) || SCIENTIFIC.test(written),
  integer: ({ written }) => /^\d+$/.test(written),
  fineDecimal: ({ written }) => /^-?\d{1,3}[.,]\d{4,}$/.test(written),
  year: ({ written }) => /^(?:1[5-9]|20)\d\d$/.test(written),
  month: ({ written }) => monthOf(written) !== undefined,
  day: ({ written }) => /^(?:0?[1-9]|[12]\d|3[01])$/.test(written),
  date: ({ written }) => dateIn(written) !== undefined,
  serial: ({ written }) => /^\d{4}/.test(written) && dateOfSerial(written) !== undefined,
  email: ({ written }) => /^[^\s@]+@[^\s@]+\.\p{L}{2,}$/u.test(written),
  phone: ({ written, plain }) =>
    PHONE.test(written) &&
    /^(?: ?\d){7,15}(?: |x|$)/.test(plain) &&
    !/^\d+(?:[.,]\d+)?$/.test(written) &&
    !SOCIAL_SECURITY_NUMBER.test(written),
  socialSecurity: ({ written }) => SOCIAL_SECURITY_NUMBER.test(written),
  point: ({ written }) => POINT.test(written),
  postcode: ({ written }) => POSTCODE.test(written),
  houseNumber: ({ written }) => /^\d{1,5}(?: ?[a-z]|[-/]\d{1,4})?$/i.test(written),
  street: ({ words }) =>
    words.length <= 12 &&
    words.some((word) => (words.length > 1 && STREET_WORDS.has(word)) || JOINED_STREET.test(word)),
  business: ({ plain, words }) =>
    legalFormOf(plain) !== undefined || words.some((word) => BUSINESS_WORDS.has(word)),
  sex: ({ plain }) => SEX_WORDS.has(plain),
  yesOrNo: ({ plain }) => YES_NO_WORDS.has(plain),
  givenName: ({ words }) => words.length <= 2 && isUsualGivenName(words[0] ?? ''),
  endsInSurname: ({ words }) => words.length <= 2 && USUAL_SURNAMES.has(words.at(-1) ?? ''),
  nameShaped: ({ written }) =>
    /^\p{L}[\p{L}\p{M}.'’-]*(?:(?:, ?| +)\p{L}[\p{L}\p{M}.'’-]*){1,3}$/u.test(written),
  personName: ({ written, words }) => words.length <= 6 && isPersonName(written),
  list: ({ written, words }) => words.length >= 4 && /\S \S.*(?:[,;&|]| and ).*\S \S/.test(written),
} satisfies Record<string, (value: Value) => boolean>;

export type Shape = keyof typeof TESTS;

/** What some values look like. Each figure is worked out when it is first needed. */
export class Traits {
  readonly count: number;
  readonly distinct: number;
  readonly meanWords: number;
  private readonly values: readonly (Value & { count: number })[];
  private readonly shares = new Map<Shape, number>();

  constructor(written: readonly string[]) {
    const counts = countEach(written);
    this.values = [...counts].map(([text, count]) => {
      const plain = normaliseText(text);
      return { written: text, plain, words: plain.split(' '), count };
    });
    this.count = written.length;
    this.distinct = new Set(written.map((text) => text.toLowerCase())).size;
    this.meanWords = this.mean((value) => value.written.split(/\s+/).length);
  }

  share(shape: Shape): number {
    const share = this.shares.get(shape) ?? this.mean((value) => Number(TESTS[shape](value)));
    this.shares.set(shape, share);
    return share;
  }

  /** Most values have the shape, allowing for dirt. */
  mostly(shape: Shape): boolean {
    return this.share(shape) >= 0.7;
  }

  /** The share of the values that the commonest few account for. */
  coverage(commonest: number): number {
    const counts = new Map<string, number>();
    this.values.forEach(({ plain, count }) => counts.set(plain, (counts.get(plain) ?? 0) + count));
    const top = [...counts.values()].sort((one, other) => other - one).slice(0, commonest);
    return top.reduce((sum, count) => sum + count, 0) / Math.max(1, this.count);
  }

  /** The length that most values have, if there is one. */
  usualLength(): number | undefined {
    const lengths = new Set(this.values.map(({ written }) => written.length));
    return [...lengths].find(
      (length) => this.mean(({ written }) => Number(written.length === length)) >= 0.75,
    );
  }

  private mean(measure: (value: Value) => number): number {
    return (
      this.values.reduce((sum, value) => sum + measure(value) * value.count, 0) / Math.max(1, this.count)
    );
  }
}

/** The date, in whichever order gives one. A year alone is left out: it is as likely a number. */
export function dateIn(written: string): string | undefined {
  const full = withFullYear(written, 2030) ?? written;
  const date = parseDate(full, 'dmy') ?? parseDate(full, 'mdy');
  return date !== undefined && /^(?:1\d|20)\d\d-/.test(date) ? date : undefined;
}

export function countEach<Item>(items: Iterable<Item>): Map<Item, number> {
  const counts = new Map<Item, number>();
  for (const item of items) {
    counts.set(item, (counts.get(item) ?? 0) + 1);
  }
  return counts;
}

function isPersonName(written: string): boolean {
  const { given, surname } = splitFullName(written);
  const [first = ''] = normaliseText(given).split(' ');
  return (
    given !== '' && surname !== '' && (isUsualGivenName(first) || USUAL_SURNAMES.has(normaliseText(surname)))
  );
}
