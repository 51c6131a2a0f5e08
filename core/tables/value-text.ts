/** A double holds any decimal of this many digits. What it shows beyond them is an artefact of binary. */
const DOUBLE_DIGITS = 15;

const plainDecimal = new Intl.NumberFormat('en', {
  useGrouping: false,
  maximumSignificantDigits: DOUBLE_DIGITS,
});

/** A number without an exponent or binary noise. What is not a finite number is missing. */
export function doubleText(value: number): string {
  if (!Number.isFinite(value)) {
    return '';
  }
  return Number.isSafeInteger(value) ? String(value) : plainDecimal.format(value);
}

/** The shortest decimal that gives back the same single-precision number. */
export function floatText(value: number): string {
  const shortest = [6, 7, 8, 9]
    .map((digits) => Number(value.toPrecision(digits)))
    .find((candidate) => Math.fround(candidate) === value);
  return doubleText(shortest ?? value);
}

/** A number that a file spells out. Whole numbers never pass through a double: they may be long ids. */
export function numeralText(numeral: string): string {
  const isExact = /^-?\d+(\.0+)?$/.test(numeral) || (numeral.length <= DOUBLE_DIGITS && !/e/i.test(numeral));
  return isExact ? numeral : doubleText(Number(numeral)) || numeral;
}

/** An instant in UTC as `1980-02-01T09:30:00`, or at midnight as the date alone. */
export function calendarText(millisecondsSince1970: number): string {
  const instant = new Date(millisecondsSince1970);
  if (Number.isNaN(instant.getTime())) {
    return '';
  }
  return instant.toISOString().replace(/(T00:00:00)?\.000Z$|Z$/, '');
}

export function clockText(millisecondsSinceMidnight: number): string {
  return calendarText(millisecondsSinceMidnight).split('T')[1] ?? '00:00:00';
}
