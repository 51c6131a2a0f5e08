import { exactKey } from '../../../core/comparators/keys/keys.js';
import type { Attribute, AttributeType } from '../../../core/values/entity-type.js';
import { wordsOf } from '../../../core/values/words.js';

/** The normalised values of each attribute of a record, by position. */
export type Cells = readonly (readonly string[])[];

const NAME_TYPES: readonly AttributeType[] = ['given-name', 'surname', 'full-name'];

/** With no more attributes than this, a typo may spoil every whole word that two records have in common. */
const FEW_ATTRIBUTES = 2;
const WORD_END_LENGTH = 4;

/** Keeps the clues of words apart from those of whole values. Names share one, so that swapped ones meet. */
const WORD_SALT = 1 << 16;
const NAME_SALT = 1 << 17;

/** Hashes of a record's values and words. Records that share rare ones are worth comparing. */
export function cluesOf(attributes: readonly Attribute[], cells: Cells): Set<number> {
  const clues = new Set<number>();
  attributes.forEach(({ type }, attribute) => {
    const salt = NAME_TYPES.includes(type) ? NAME_SALT : WORD_SALT + attribute;
    for (const value of cells[attribute] ?? []) {
      clues.add(valueClue(attribute, value));
      for (const word of wordsOf(value)) {
        clues.add(exactKey(salt, word));
        if (attributes.length <= FEW_ATTRIBUTES && word.length > WORD_END_LENGTH) {
          clues.add(exactKey(salt, word.slice(0, WORD_END_LENGTH)));
          clues.add(exactKey(salt, word.slice(-WORD_END_LENGTH)));
        }
      }
    }
  });
  return clues;
}

export function valueClue(attribute: number, value: string): number {
  return exactKey(attribute, value);
}
