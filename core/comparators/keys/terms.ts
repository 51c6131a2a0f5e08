/**
 * Index keys as text, before they are hashed. The promise: if two values agree, the `stored` terms of one
 * and the `sought` terms of the other have one in common.
 */
export interface Terms {
  readonly stored: (value: string) => readonly string[];
  readonly sought: (value: string) => readonly string[];
}

/** For a comparator by which values that agree have one of these in common. */
export function sameTerms(termsOf: (value: string) => readonly string[]): Terms {
  return { stored: termsOf, sought: termsOf };
}

/**
 * For a comparator by which one value must be a short form of the other. Two values that merely have the same
 * short form share no term.
 */
export function shortFormTerms(
  asShortForm: (value: string) => readonly string[],
  shortFormsOf: (value: string) => readonly string[],
): Terms {
  const marked = (value: string, own: string, shortened: string): string[] => [
    ...asShortForm(value).map((form) => own + form),
    ...shortFormsOf(value).map((form) => shortened + form),
  ];
  return { stored: (value) => marked(value, '=', '<'), sought: (value) => marked(value, '<', '=') };
}
