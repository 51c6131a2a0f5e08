import type { LabelledPair, Pair } from './examples.js';

/** The pairs whose features are computed: the labelled ones first, and then any rivals. */
export interface PairSet {
  readonly pairs: readonly Pair[];
  readonly labels: Uint8Array;
  /** 1 for each pair that passes the blocker. */
  readonly passes: Uint8Array;
}

export function keyOf({ left, right }: Pair): number {
  return left * 2 ** 26 + right;
}

/** `candidates` are the blocker's, for each enquiry. */
export function pairSetOf(
  labelled: readonly LabelledPair[],
  candidates: readonly Int32Array[] | undefined,
  rivals: { readonly without: readonly Pair[] } | undefined,
): PairSet {
  const known = new Set([...labelled, ...(rivals?.without ?? [])].map(keyOf));
  const others =
    rivals === undefined
      ? []
      : rivalsOf(labelled, candidates ?? []).filter((pair) => !known.has(keyOf(pair)));
  const pairs = [...labelled, ...others];
  return {
    pairs,
    labels: Uint8Array.from(labelled, ({ isMatch }) => (isMatch ? 1 : 0)),
    passes: Uint8Array.from(pairs, ({ left, right }) =>
      candidates?.[left]?.includes(right) === false ? 0 : 1,
    ),
  };
}

/** The candidates that share an enquiry or a row with one of these pairs. No other affects their rank. */
export function rivalsOf(pairs: readonly Pair[], candidates: readonly Int32Array[]): Pair[] {
  const enquiries = new Set(pairs.map(({ left }) => left));
  const rows = new Set(pairs.map(({ right }) => right));
  return candidates.flatMap((own, left) =>
    Array.from(enquiries.has(left) ? own : own.filter((right) => rows.has(right)), (right) => ({
      left,
      right,
    })),
  );
}
