/**
 * Numbers are compared as the decimals that they are written as: in floating point, 1.1 and 0.9 are more
 * than 0.2 apart. Floats decide the clear cases, and whole numbers the close ones.
 */
import { rememberRecent } from '../memo.js';
import { type Measure, measureBy } from './measure.js';

/** The most digits on each side of a value's point. It keeps every value within the range of a float. */
const MOST_DIGITS = 100;
const DECIMAL = new RegExp(`^-?\\d{1,${MOST_DIGITS}}(?:\\.\\d{1,${MOST_DIGITS}})?$`);

/** The most digits of a tolerance, and the most that may follow its point. */
export const TOLERANCE_DIGITS = 9;

/** Far more than the relative error of a few float operations. */
const DOUBT = 1e-12;

interface Decimal {
  readonly text: string;
  readonly float: number;
}

/** The number `digits` / 10 ^ `decimals`. */
export interface Tolerance {
  readonly digits: number;
  readonly decimals: number;
}

/** With the fewest decimals. Undefined if it needs too many digits. */
export function asTolerance(amount: number): Tolerance | undefined {
  for (let decimals = 0; decimals <= TOLERANCE_DIGITS; decimals++) {
    const digits = Math.round(amount * 10 ** decimals);
    if (digits / 10 ** decimals === amount && digits < 10 ** TOLERANCE_DIGITS) {
      return { digits, decimals };
    }
  }
  return undefined;
}

export const decimalOf = rememberRecent((text): Decimal | undefined =>
  DECIMAL.test(text) ? { text, float: Number(text) } : undefined,
);

export function amountMeasure(within: number): Measure {
  const allowed = scaledTolerance(within);
  const agree = (left: Decimal, right: Decimal): boolean =>
    clearlyWithin(left.float, right.float, within) ??
    magnitude(scaled(left.text) - scaled(right.text)) <= allowed;
  return measureBy(decimalOf, agree, closeness);
}

export function percentMeasure(within: number): Measure {
  const percent = scaledTolerance(within);
  const hundred = scaled('100');
  const exactlyWithin = (left: bigint, right: bigint): boolean =>
    hundred * magnitude(left - right) <= percent * (left < right ? left : right);
  const agree = (left: Decimal, right: Decimal): boolean => {
    if (Math.sign(left.float) !== Math.sign(right.float)) {
      return false;
    }
    const allowed = (Math.min(Math.abs(left.float), Math.abs(right.float)) * within) / 100;
    return (
      clearlyWithin(left.float, right.float, allowed) ??
      exactlyWithin(magnitude(scaled(left.text)), magnitude(scaled(right.text)))
    );
  };
  return measureBy(decimalOf, agree, closeness);
}

/** Undefined if rounding could have decided it. */
function clearlyWithin(left: number, right: number, allowed: number): boolean | undefined {
  const margin = allowed - Math.abs(left - right);
  return Math.abs(margin) > DOUBT * (Math.abs(left) + Math.abs(right) + allowed) ? margin > 0 : undefined;
}

function closeness({ float: left }: Decimal, { float: right }: Decimal): number {
  return left === right
    ? 1
    : Math.max(0, 1 - Math.abs(left - right) / Math.max(Math.abs(left), Math.abs(right)));
}

/** The decimal times 10 ^ `MOST_DIGITS`. */
function scaled(text: string): bigint {
  const [whole = '', fraction = ''] = text.split('.');
  return BigInt(whole + fraction.padEnd(MOST_DIGITS, '0'));
}

function scaledTolerance(amount: number): bigint {
  return scaled(amount.toFixed(asTolerance(amount)?.decimals ?? TOLERANCE_DIGITS));
}

function magnitude(number: bigint): bigint {
  return number < 0n ? -number : number;
}
