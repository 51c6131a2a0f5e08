import fc from 'fast-check';
import { describe, it } from 'vitest';
import { agree, similarity } from '../../../../core/comparators/comparator.js';
import { textbookDistance } from '../../../support/textbook-distance.js';
import { misspellings, places, products } from '../samples.js';

const sum = (numbers: number[]) => numbers.reduce((total, number) => total + number, 0);

function jaro([...left], [...right]) {
  const reach = Math.max(0, Math.floor(Math.max(left.length, right.length) / 2) - 1);
  const used = new Set();
  const fromLeft = left.filter((letter, i) => {
    const j = right.findIndex((other, j) => other === letter && Math.abs(i - j) <= reach && !used.has(j));
    return j >= 0 && used.add(j);
  });
  const fromRight = right.filter((_, j) => used.has(j));
  const m = used.size;
  const t = Math.floor(fromLeft.filter((letter, i) => letter !== fromRight[i]).length / 2);
  return m === 0 ? 0 : (m / left.length + m / right.length + (m - t) / m) / 3;
}

function jaroWinkler([...left], [...right]) {
  const plain = jaro(left, right);
  const prefix = [0, 1, 2, 3, 4].find((i) => i === 4 || left[i] === undefined || left[i] !== right[i]);
  return plain > 0.7 + 1e-12 ? plain + prefix * 0.1 * (1 - plain) : plain;
}

function alignments([...left], [...right], floor: number) {
  const scores = [];
  for (let i = 0; i <= left.length; i++) {
    scores.push([]);
    for (let j = 0; j <= right.length; j++) {
      scores[i][j] =
        i === 0 || j === 0
          ? Math.max(floor, -i - j)
          : Math.max(
              floor,
              scores[i - 1][j - 1] + (left[i - 1] === right[j - 1] ? 1 : -1),
              scores[i - 1][j] - 1,
              scores[i][j - 1] - 1,
            );
    }
  }
  return scores.flat();
}

function mongeElkan(left: string, right: string) {
  const oneWay = (words, others) =>
    sum(
      words.map((word) =>
        Math.floor(1000 * Math.max(...others.map((other) => jaroWinkler(word, other))) + 1e-9),
      ),
    ) /
    (1000 * words.length);
  return (oneWay(left.split(' '), right.split(' ')) + oneWay(right.split(' '), left.split(' '))) / 2;
}

function ofSets(cut, formula) {
  return (left: string, right: string) => {
    const [a, b] = [new Set(cut(left)), new Set(cut(right))];
    return formula([...a].filter((token) => b.has(token)).length, a.size, b.size);
  };
}

const frequencies = { documents: 100, tokens: { the: 90, red: 30, lamp: 4 } };

function tfIdf(left: string, right: string) {
  const vocabulary = [...new Set([...words(left), ...words(right)])];
  const [a, b] = [left, right].map((text) =>
    vocabulary.map(
      (token) =>
        words(text).filter((word) => word === token).length *
        Math.round(100 + 100 * Math.log(101 / (1 + (frequencies.tokens[token] ?? 0)))),
    ),
  );
  return sum(a.map((weight, i) => weight * b[i])) / (Math.hypot(...a) * Math.hypot(...b));
}

const words = (text: string) => text.split(' ');
const trigrams = (text: string) => [...text].map((_, i) => [' ', ...text, ' '].slice(i, i + 3).join(''));
const lengths = (...texts: string[]) => texts.map((text) => [...text].length);
const unrelated = fc.tuple(misspellings, misspellings).map(([[left], [right]]) => [left, right]);
const spellings = fc.oneof(misspellings, unrelated);
const spaced = products.map((pair) => pair.map((text) => text.replaceAll('𠮷𠀀', '𐐨𐐩')));

const TEXTBOOK = [
  [{ kind: 'edit-similarity' }, spellings, (a, b) => 1 - textbookDistance(a, b) / Math.max(...lengths(a, b))],
  [{ kind: 'jaro' }, spellings, jaro],
  [{ kind: 'jaro-winkler' }, spellings, jaroWinkler],
  [
    { kind: 'needleman-wunsch' },
    spellings,
    (a, b) => (1 + alignments(a, b, -Infinity).at(-1) / Math.max(...lengths(a, b))) / 2,
  ],
  [
    { kind: 'smith-waterman' },
    spellings,
    (a, b) => Math.max(...alignments(a, b, 0)) / Math.min(...lengths(a, b)),
  ],
  [{ kind: 'monge-elkan' }, spaced, mongeElkan],
  [{ kind: 'jaccard', tokens: 'trigrams' }, spellings, ofSets(trigrams, (s, a, b) => s / (a + b - s))],
  [{ kind: 'cosine', tokens: 'words' }, spaced, ofSets(words, (s, a, b) => s / Math.sqrt(a * b))],
  [{ kind: 'containment', tokens: 'words' }, spaced, ofSets(words, (s, a, b) => s / Math.min(a, b))],
  [{ kind: 'tf-idf', tokens: 'words', frequencies }, spaced, tfIdf],
].map(([settings, pairs, textbook]) => ({ kind: settings.kind, settings, pairs, textbook }));

describe('measures', () => {
  it.each(TEXTBOOK)(
    '$kind is the textbook one, and meets just the thresholds up to it',
    ({ settings, pairs, textbook }) => {
      const same = fc.property(pairs, ([left, right]) => {
        const expected = textbook(left, right);
        const highest = Math.floor(1000 * expected + 1e-9);
        const meets = (thousandths) => agree({ ...settings, min: thousandths / 1000 }, left, right);
        return (
          Math.abs(similarity({ ...settings, min: 1 }, left, right) - expected) < 1e-12 &&
          (highest === 0 || meets(highest)) &&
          (highest === 1000 || !meets(highest + 1))
        );
      });

      fc.assert(same, { numRuns: 300, seed: 1 });
    },
  );

  it('distance is the haversine one', () => {
    const same = fc.property(places, ([left, right]) => {
      const [[a, x], [b, y]] = [left, right].map((place) =>
        place.split(',').map((degrees) => (degrees * Math.PI) / 180),
      );
      const haversine = Math.sin((a - b) / 2) ** 2 + Math.cos(a) * Math.cos(b) * Math.sin((x - y) / 2) ** 2;
      const metres = 2 * 6_371_008.8 * Math.asin(Math.sqrt(haversine));
      const isWithin = (limit) => agree({ kind: 'distance', metres: limit }, left, right);
      return isWithin(metres + 0.002) && !isWithin(metres - 0.002);
    });

    fc.assert(same, { numRuns: 300, seed: 1 });
  });
});
