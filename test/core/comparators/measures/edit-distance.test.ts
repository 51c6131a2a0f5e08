import { describe, expect, it } from 'vitest';
import { editDistance } from '../../../../core/comparators/measures/edit-distance.js';
import { Dice } from '../../../support/dice.js';
import { textbookDistance } from '../../../support/textbook-distance.js';

/** The limits at which the product's distance is not the textbook's, cut off at one over the limit. */
function disagreements(left: string, right: string, limits: number[]) {
  const distance = textbookDistance(left, right);
  return limits
    .filter((max) => editDistance(left, right, max) !== Math.min(distance, max + 1))
    .map((max) => ({ left, right, max }));
}

function everyWord(alphabet: string[], longest: number): string[] {
  return longest === 0
    ? ['']
    : ['', ...everyWord(alphabet, longest - 1).flatMap((word) => alphabet.map((letter) => word + letter))];
}

describe('editDistance', () => {
  it.each([
    ['smith', 'smith', 0],
    ['jon', 'john', 1],
    ['smith', 'smiht', 1],
    ['kitten', 'sitting', 3],
    ['', 'abc', 3],
    // A swap and then an insertion between the pair would take 2, but no code point is edited twice.
    ['ca', 'abc', 3],
    ['𠮷田', '吉田', 1],
    ['𠀀𠮷', '𠮷𠀀', 1],
  ])('puts %j and %j at %i', (left, right, distance) => {
    expect(editDistance(left, right, 5)).toBe(distance);
    expect(editDistance(right, left, 5)).toBe(distance);
    expect(textbookDistance(left, right)).toBe(distance);
  });

  it('agrees with the textbook on every pair of short words', () => {
    const words = everyWord(['a', 'b', 'c'], 4);

    const wrong = words.flatMap((left) =>
      words.flatMap((right) => disagreements(left, right, [0, 1, 2, 3, 4])),
    );

    expect(wrong.slice(0, 5)).toEqual([]);
  });

  it('agrees with the textbook on misspellings of any length, astral code points included', () => {
    const dice = new Dice('distance');

    const wrong = dice.several(5000, 5000, () => {
      const alphabet = [...dice.pick(['ab', 'abcdef', 'a𠀀𠀁𠮷'])];
      const word = dice.word(alphabet, dice.between(0, 40));
      return disagreements(word, dice.misspelt(word, dice.between(0, 14), alphabet), [10, 1, 5, 2, 3]);
    });

    expect(wrong.flat().slice(0, 5), 'seed "distance"').toEqual([]);
  });
});
