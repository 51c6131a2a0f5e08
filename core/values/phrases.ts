export interface FoundPhrase<Meaning> {
  /** In words. */
  readonly length: number;
  readonly meaning: Meaning;
}

/** Phrases of one or more normalised words, each with a meaning. */
export class Phrases<Meaning> {
  private readonly meanings: ReadonlyMap<string, Meaning>;
  private readonly longestByFirstWord = new Map<string, number>();

  constructor(entries: Iterable<readonly [phrase: string, meaning: Meaning]>) {
    this.meanings = new Map(entries);
    for (const phrase of this.meanings.keys()) {
      const [first = '', ...others] = phrase.split(' ');
      const longest = Math.max(others.length + 1, this.longestByFirstWord.get(first) ?? 0);
      this.longestByFirstWord.set(first, longest);
    }
  }

  /** The longest phrase that begins at the word `start`. */
  at(words: readonly string[], start: number): FoundPhrase<Meaning> | undefined {
    const longest = this.longestByFirstWord.get(words[start] ?? '') ?? 0;
    for (let length = Math.min(longest, words.length - start); length > 0; length -= 1) {
      const meaning = this.meanings.get(words.slice(start, start + length).join(' '));
      if (meaning !== undefined) {
        return { length, meaning };
      }
    }
    return undefined;
  }
}

/** The words that take the place of each phrase. */
export type Replacements = Phrases<readonly string[]>;

/**
 * Replaces in one pass from the left, so a replacement is never replaced in its turn. Phrases are sought
 * in `spellings`, which has an entry for each word.
 */
export function replacePhrases(
  replacements: Replacements,
  words: readonly string[],
  spellings: readonly string[] = words,
): string[] {
  const replaced: string[] = [];
  let start = 0;
  while (start < words.length) {
    const found = replacements.at(spellings, start);
    replaced.push(...(found?.meaning ?? words.slice(start, start + 1)));
    start += found?.length ?? 1;
  }
  return replaced;
}
