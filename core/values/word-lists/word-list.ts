/** Each standard spelling, with the other ways to write it. All are normalised text. */
export type Spellings = Readonly<Record<string, readonly string[]>>;

/** Lets a long list be written as a paragraph. */
export function wordSet(paragraph: string): ReadonlySet<string> {
  return new Set(paragraph.trim().split(/\s+/));
}
