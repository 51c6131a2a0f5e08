export const PLAIN_STEPS = [
  'fold-accents',
  'transliterate',
  'split-words',
  'stem',
  'soundex',
  'metaphone',
  'double-metaphone',
  'sort-words',
] as const;

export const NOISE_LISTS = ['address', 'organisation'] as const;

/** Turns normalised text into other normalised text. This is also how a model file writes it. */
export type PreparationStep =
  | (typeof PLAIN_STEPS)[number]
  /** Keeps what an RE2 pattern matches. */
  | { readonly keep: string }
  | { readonly replace: Readonly<Record<string, string>> }
  /** Drops noise words, unless nothing else would be left. */
  | { readonly drop: (typeof NOISE_LISTS)[number] | readonly string[] };
