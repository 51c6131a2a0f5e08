/** A record's values, by attribute. */
export type Values = Iterable<readonly string[]>;

/** Rows in chunks, from the top at each call. */
export type RowStream = () => AsyncIterable<readonly Values[]> | Iterable<readonly Values[]>;

/** An enquiry is looked up by its rarest words, for as long as they lead to no more rows than this in all. */
const MOST_ROWS_LOOKED_AT = 1000;

/**
 * For each enquiry, the positions of up to `count` rows that share the most with it in rare words, best first.
 * It reads the rows twice and keeps none, so they may be more than memory holds.
 */
export async function likelyRivals(
  enquiries: readonly Values[],
  rows: RowStream,
  count: number,
): Promise<number[][]> {
  const words = enquiries.map((enquiry) => [...wordsOf(enquiry)]);
  const holders = new Map(words.flat().map((word) => [word, 0]));
  const size = await eachRow(rows, (own) => {
    own.forEach((word) => {
      const seen = holders.get(word);
      if (seen !== undefined) {
        holders.set(word, seen + 1);
      }
    });
  });
  const holdersOf = (word: string): number => holders.get(word) ?? 0;

  const askers = new Map<string, number[]>();
  words.forEach((own, enquiry) => {
    let lookedAt = 0;
    for (const word of own.sort((left, right) => holdersOf(left) - holdersOf(right))) {
      lookedAt += holdersOf(word);
      if (lookedAt <= MOST_ROWS_LOOKED_AT) {
        const others = askers.get(word) ?? [];
        others.push(enquiry);
        askers.set(word, others);
      }
    }
  });

  const best = enquiries.map((): { row: number; score: number }[] => []);
  await eachRow(rows, (own, row) => {
    const scores = new Map<number, number>();
    for (const word of own) {
      for (const enquiry of askers.get(word) ?? []) {
        scores.set(enquiry, (scores.get(enquiry) ?? 0) + Math.log(1 + size / holdersOf(word)));
      }
    }
    scores.forEach((score, enquiry) => {
      const list = best[enquiry] ?? [];
      if (score > (list[count - 1]?.score ?? 0)) {
        list.splice(list.findLastIndex((other) => other.score >= score) + 1, 0, { row, score });
        list.length = Math.min(list.length, count);
      }
    });
  });
  return best.map((list) => list.map(({ row }) => row));
}

export function wordsOf(record: Values): Set<string> {
  const text = [...record].flat().join(' ').toLowerCase();
  return new Set(text.match(/[\p{L}\p{M}\p{N}]+/gu));
}

async function eachRow(rows: RowStream, visit: (words: Set<string>, row: number) => void): Promise<number> {
  let row = 0;
  for await (const chunk of rows()) {
    chunk.forEach((values) => visit(wordsOf(values), row++));
  }
  return row;
}
