const UNSPACED_SCRIPTS = ['Han', 'Hiragana', 'Katakana', 'Thai', 'Lao', 'Khmer', 'Myanmar'];

// U+30FC lengthens a vowel in both kinds of kana, so Unicode gives it to neither.
const UNSPACED_RUN = new RegExp(
  `[${UNSPACED_SCRIPTS.map((script) => String.raw`\p{Script=${script}}`).join('')}\u30fc]+`,
  'gu',
);

/** Thai is the lowest of those scripts, and this test costs much less than looking a script up. */
const THAI_OR_HIGHER = /[\u0e00-\uffff]/;

let segmenter: Intl.Segmenter | undefined;

/** The words of normalised text, in order. */
export function wordsOf(value: string): string[] {
  const spaced = THAI_OR_HIGHER.test(value) ? value.replace(UNSPACED_RUN, withSpaces) : value;
  return spaced.split(' ').filter((word) => word !== '');
}

function withSpaces(run: string): string {
  // A fixed locale, so that the machine's own makes no difference.
  segmenter ??= new Intl.Segmenter('en', { granularity: 'word' });
  const words = Array.from(segmenter.segment(run), ({ segment }) => segment);
  return ` ${words.join(' ')} `;
}
