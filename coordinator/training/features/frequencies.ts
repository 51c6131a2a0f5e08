import type { Comparator } from '../../../core/comparators/comparator.js';
import type { TokenFrequencies, Tokenisation } from '../../../core/comparators/kinds.js';
import { tokensOf } from '../../../core/comparators/tokens.js';
import { prepare } from '../../../core/values/prepare.js';

/** The table goes in the model file. A token that is left out counts as the rarest. */
const MOST_TOKENS = 50_000;
const LEAST_HOLDERS = 2;

/** Counts the frequencies that a comparator needs, if it has none yet. */
export function withFrequencies(comparator: Comparator, values: readonly string[]): Comparator {
  if (comparator.kind === 'prepared') {
    const prepared = values.map((value) => prepare(comparator.steps, value));
    return { ...comparator, comparator: withFrequencies(comparator.comparator, prepared) };
  }
  if (!('frequencies' in comparator) || comparator.frequencies.documents > 0) {
    return comparator;
  }
  const tokenisation = comparator.kind === 'tf-idf' ? comparator : ({ tokens: 'words' } as const);
  return { ...comparator, frequencies: countTokens(tokenisation, values) };
}

function countTokens(tokenisation: Tokenisation, values: readonly string[]): TokenFrequencies {
  const counts = new Map<string, { holders: number; lastHolder: number }>();
  values.forEach((value, holder) => {
    for (const token of tokensOf(tokenisation, value)) {
      const count = counts.get(token);
      if (count === undefined) {
        counts.set(token, { holders: 1, lastHolder: holder });
      } else if (count.lastHolder !== holder) {
        count.holders++;
        count.lastHolder = holder;
      }
    }
  });
  const common = Array.from(counts, ([token, { holders }]) => [token, holders] as const)
    .filter(([, holders]) => holders >= LEAST_HOLDERS)
    .sort((left, right) => right[1] - left[1] || (left[0] < right[0] ? -1 : 1));
  return { documents: values.length, tokens: Object.fromEntries(common.slice(0, MOST_TOKENS)) };
}
