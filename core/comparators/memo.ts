// The levels of a comparison ask about one pair of values several times in a row, so short memories serve.

/** Remembers the results for the last two values: one for each side of a pair. */
export function rememberRecent<Result>(compute: (value: string) => Result): (value: string) => Result {
  let newer: { value: string; result: Result } | undefined;
  let older: typeof newer;
  return (value) => {
    if (newer?.value !== value) {
      const entry = older?.value === value ? older : { value, result: compute(value) };
      older = newer;
      newer = entry;
    }
    return newer.result;
  };
}

/** A shorter value is cut up again about as quickly as it would be found. */
const LEAST_LONG = 24;
const MOST_LONG = 64;

/** Also remembers the last few long values, since each level goes through an enquiry's candidates in turn. */
export function rememberCandidates<Result>(compute: (value: string) => Result): (value: string) => Result {
  let newer = new Map<string, { result: Result }>();
  let older = newer;
  return rememberRecent((value) => {
    if (value.length < LEAST_LONG) {
      return compute(value);
    }
    const entry = newer.get(value) ?? older.get(value) ?? { result: compute(value) };
    if (newer.set(value, entry).size >= MOST_LONG) {
      [older, newer] = [newer, new Map<string, { result: Result }>()];
    }
    return entry.result;
  });
}

export function rememberLastPair<Side, Result>(
  compute: (left: Side, right: Side) => Result,
): (left: Side, right: Side) => Result {
  let last: { left: Side; right: Side; result: Result } | undefined;
  return (left, right) => {
    if (last === undefined || last.left !== left || last.right !== right) {
      last = { left, right, result: compute(left, right) };
    }
    return last.result;
  };
}

/** Remembers a result for as long as the object that it was computed from lives. */
export function rememberByIdentity<Source extends object, Result>(
  compute: (source: Source) => Result,
): (source: Source) => Result {
  const results = new WeakMap<Source, Result>();
  return (source) => {
    let result = results.get(source);
    if (result === undefined) {
      result = compute(source);
      results.set(source, result);
    }
    return result;
  };
}
