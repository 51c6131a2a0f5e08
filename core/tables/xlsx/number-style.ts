import { calendarText, clockText, numeralText } from '../value-text.js';

/** What a cell's number format says about the meaning of its number. */
export type NumberStyle =
  | { readonly kind: 'plain' | 'date' | 'time' }
  /** Zeros that stand for digits, as in `00000` or `000-00-0000`. */
  | { readonly kind: 'padded'; readonly mask: string };

/** The formats that a workbook uses by number alone, as inclusive ranges. The later dates are East Asian. */
const BUILT_IN_DATES = [
  [14, 17],
  [22, 22],
  [27, 31],
  [34, 36],
  [50, 58],
] as const;
const BUILT_IN_TIMES = [
  [18, 21],
  [32, 33],
  [45, 45],
  [47, 47],
] as const;

const SECONDS_A_DAY = 86_400;
const DAY_OF_1970 = 25_569;
const DAYS_FROM_1900_TO_1904 = 1462;

/** Excel counts a 29 February 1900 that never was, so the days before it are one out. */
const FALSE_LEAP_DAY = 60;

export function numberStyleOf(id: number, code: string | undefined): NumberStyle {
  if (code === undefined) {
    const covers = ([first, last]: readonly [number, number]): boolean => id >= first && id <= last;
    if (BUILT_IN_DATES.some(covers)) {
      return { kind: 'date' };
    }
    return { kind: BUILT_IN_TIMES.some(covers) ? 'time' : 'plain' };
  }

  const mask = code.replace(/[\\"]/g, '');
  if (/^0[0 -]*0$/.test(mask)) {
    return { kind: 'padded', mask };
  }

  const symbols = code.replace(/"[^"]*"|[\\_*].|\[[^\]]*\]/g, '');
  const isDuration = /\[(h+|m+|s+)\]/i.test(code);
  if (isDuration || /[0#?]/.test(symbols.replace(/s\.0+/i, 's'))) {
    return { kind: 'plain' };
  }
  if (/[dy]|mmm/i.test(symbols)) {
    return { kind: 'date' };
  }
  return { kind: /[hs]/i.test(symbols) ? 'time' : 'plain' };
}

export function styledText(numeral: string, style: NumberStyle, countsFrom1904: boolean): string {
  const days = Number(numeral);
  switch (style.kind) {
    case 'plain':
      return numeralText(numeral);
    case 'padded':
      return fillMask(numeralText(numeral), style.mask);
    case 'time':
      return days >= 0 && days < 1
        ? clockText(toMilliseconds(days))
        : dateText(days, countsFrom1904) || numeral;
    case 'date':
      return dateText(days, countsFrom1904) || numeral;
  }
}

function dateText(days: number, countsFrom1904: boolean): string {
  if (countsFrom1904) {
    return calendarText(toMilliseconds(days + DAYS_FROM_1900_TO_1904 - DAY_OF_1970));
  }
  const correction = days > 0 && days < FALSE_LEAP_DAY ? 1 : 0;
  return calendarText(toMilliseconds(days + correction - DAY_OF_1970));
}

/** To the second, because a fraction of a day is seldom exact in binary. */
function toMilliseconds(days: number): number {
  return Math.round(days * SECONDS_A_DAY) * 1000;
}

function fillMask(digits: string, mask: string): string {
  const places = mask.replace(/[^0]/g, '').length;
  if (!/^\d+$/.test(digits) || digits.length > places) {
    return digits;
  }
  const padded = digits.padStart(places, '0');
  let next = 0;
  return mask.replace(/0/g, () => padded.charAt(next++));
}
