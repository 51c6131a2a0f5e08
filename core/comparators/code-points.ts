/** A measure whose work grows with the square of the length reads only this many code points of a value. */
export const LONGEST_ALIGNED = 256;

const SURROGATE = /[\ud800-\udfff]/;

export function hasSurrogates(text: string): boolean {
  return SURROGATE.test(text);
}

export function codePointCount(text: string): number {
  return hasSurrogates(text) ? Array.from(text).length : text.length;
}

export function firstCodePoint(text: string): string {
  return text.slice(0, (text.codePointAt(0) ?? 0) > 0xffff ? 2 : 1);
}

/** The first `LONGEST_ALIGNED` code points. */
export function alignedPart(text: string): string {
  if (text.length <= LONGEST_ALIGNED) {
    return text;
  }
  const start = text.slice(0, 2 * LONGEST_ALIGNED);
  return hasSurrogates(start)
    ? Array.from(start).slice(0, LONGEST_ALIGNED).join('')
    : start.slice(0, LONGEST_ALIGNED);
}

/** Lets a function that only tests UTF-16 units for equality work on code points. */
export function overCodePoints<Result>(
  overUnits: (left: string, right: string) => Result,
): (left: string, right: string) => Result {
  return (left, right) =>
    hasSurrogates(left) || hasSurrogates(right) ? overUnits(...respelt(left, right)) : overUnits(left, right);
}

/** Respells both texts so that every code point is one UTF-16 unit. Only equality of units is kept. */
export function respelt(left: string, right: string): [string, string] {
  const units = new Map<string, string>();
  const respell = (text: string): string => {
    let result = '';
    for (const codePoint of text) {
      const unit = units.get(codePoint) ?? String.fromCharCode(units.size);
      units.set(codePoint, unit);
      result += unit;
    }
    return result;
  };
  return [respell(left), respell(right)];
}
