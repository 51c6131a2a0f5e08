/** The libraries give no confidence. A score is a fixed rank for the sort of evidence, and settles overlaps. */
export const SCORES = {
  /** It has a form that little else has: an email, a calendar date, a number in a country's numbering plan. */
  formal: 0.95,
  /** A name with a title or a legal form. */
  marked: 0.85,
  /** A name by the library's word lists and grammar. */
  tagged: 0.7,
  /** It only looks like one. */
  guessed: 0.4,
} as const;
