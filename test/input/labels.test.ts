import { expect, it } from 'vitest';
import { formatLabel, labelOf, problemsWithLabel } from '../../core/entities/label.js';
import type { Dice } from '../support/dice.js';
import { attempt, AWKWARD, fuzz, mutated } from './fuzz.js';

const VALUES = { given: ['Ann', 'Anna'], 'a.b': [' ', '{given} [x'], blank: [] };
const SHOWN = new Map([
  ['given', 'Ann'],
  ['a.b', '{given} [x'],
]);
const NAMES = [...Object.keys(VALUES), 'absent', 'constructor'];

/** The grammar of docs/entity-types.md, as one expression. */
const PLAIN = String.raw`(?:\\.|\\$|[^\\{}[\]])`;
const ATTRIBUTE = String.raw`\{[^{}]+\}`;
const WELL_FORMED = new RegExp(
  String.raw`^(?:${PLAIN}|${ATTRIBUTE}|\[${PLAIN}*(?:${ATTRIBUTE}${PLAIN}*)+\])*$`,
  'su',
);

/** A pattern, and what it shows before white space is tidied. */
function label(dice: Dice) {
  const attribute = () => {
    const name = dice.pick(NAMES);
    return { pattern: `{${name}}`, shown: SHOWN.get(name) };
  };
  const plain = () => {
    const shown = dice.word([...AWKWARD, ...'{}[]'], dice.between(0, 3));
    return { pattern: shown.replace(/[\\{}[\]]/g, '\\$&'), shown };
  };
  const joined = (pieces) => ({
    pattern: pieces.map(({ pattern }) => pattern).join(''),
    shown: pieces.map(({ shown }) => shown ?? '').join(''),
  });
  const bracketed = () => {
    const pieces = dice.shuffled([...dice.several(1, 2, attribute), ...dice.several(0, 2, plain)]);
    const { pattern, shown } = joined(pieces);
    return { pattern: `[${pattern}]`, shown: pieces.every((one) => one.shown !== undefined) ? shown : '' };
  };
  return joined(dice.several(1, 6, () => dice.pick([attribute, plain, bracketed])()));
}

it('shows what a label pattern was written to show', () =>
  fuzz(300, ['shown'], (dice) => {
    const { pattern, shown } = label(dice);
    const words = shown.split(/\s/).filter((word) => word !== '');
    expect(formatLabel(pattern, VALUES), pattern).toBe(words.join(' ').replaceAll(' ,', ','));
    return 'shown';
  }));

it('refuses just the damaged patterns that break the grammar, and points at a bracket', () =>
  fuzz(500, ['shown', 'refused'], (dice) => {
    const pattern = mutated(dice, label(dice).pattern, [...'{}[]\\a ']);
    const { value, refusal } = attempt(() => formatLabel(pattern, VALUES));
    expect(refusal === undefined, pattern).toBe(WELL_FORMED.test(pattern));
    expect(labelOf(VALUES, pattern)).toBe(value || undefined);
    if (refusal === undefined) {
      return 'shown';
    }
    const position = Number(/at character (\d+)/.exec(refusal)[1]);
    expect([...pattern][position - 1], pattern).toMatch(/[{}[\]]/);
    expect(problemsWithLabel(pattern, NAMES)).toEqual([refusal]);
    return 'refused';
  }));
