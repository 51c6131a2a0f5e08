import { at } from '../../../../core/collections/at.js';
import { normaliseText } from '../../../../core/values/text.js';
import type { Side } from '../../../model/column-source.js';
import type { Field, Match } from './field.js';

/** Whether the parts of a full name are compared already, and if so in nearly all the rows that have it. */
export type PartsCompared = 'no' | 'in some rows' | 'in nearly all rows';

export function partsCompared(name: Field, matches: readonly Match[], side: Side): PartsCompared {
  const wordsOf = (values: readonly string[]): string[] => normaliseText(values.join(' ')).split(' ');
  const named = name.rows.flatMap((values, row) =>
    wordsOf(values).length > 1 ? [{ row, words: wordsOf(values) }] : [],
  );

  const parts = matches
    .filter((match) =>
      [match.left.role, match.right.role].some((role) => role === 'given-name' || role === 'surname'),
    )
    .map((match) => match[side])
    .filter((part) => {
      const filled = named.filter(({ row }) => at(part.rows, row).length > 0);
      const within = filled.filter(({ row, words }) =>
        wordsOf(at(part.rows, row)).some((word) => words.includes(word)),
      );
      return within.length > filled.length / 2;
    });
  if (parts.length < 2) {
    return 'no';
  }
  const complete = named.filter(({ row }) => parts.every((part) => at(part.rows, row).length > 0));
  return complete.length >= named.length * 0.9 ? 'in nearly all rows' : 'in some rows';
}

/** Splitting several people's names would let one person's given name agree beside another's surname. */
export function holdsSeveralPeople({ rows, columns }: Field): boolean {
  const filled = rows.filter((values) => values.length > 0);
  return filled.filter((values) => values.length > columns.length).length > filled.length * 0.05;
}
