import { describe, expect, it } from 'vitest';
import { formatLabel, problemsWithLabel } from '../../../core/entities/label.js';

const PATTERN = '{given_name} {surname}[, {title}]';

describe('a label', () => {
  it('drops a bracketed part when any of its attributes is missing', () => {
    const ann = { given_name: ['Ann', 'Annie'], surname: ['Lee'] };
    expect(formatLabel(PATTERN, { ...ann, title: ['Dr'] })).toBe('Ann Lee, Dr');
    expect(formatLabel(PATTERN, ann)).toBe('Ann Lee');
    expect(formatLabel(PATTERN, { ...ann, title: [' '] })).toBe('Ann Lee');
    expect(formatLabel('{surname}[ ({given_name}, {title})]', ann)).toBe('Lee');
  });

  it('leaves no gap for a missing attribute outside brackets', () => {
    expect(formatLabel(PATTERN, { surname: ['Lee'] })).toBe('Lee');
    expect(formatLabel('{constructor}', {})).toBe('');
  });

  it('shows escaped brackets, and takes nothing in a value for a pattern', () => {
    expect(formatLabel(String.raw`\[{home.city}\]`, { 'home.city': ['{x}[$&]'] })).toBe('[{x}[$&]]');
  });

  it.each([
    ['{name}[, {name}', '"[" at character 7 of the label is never closed'],
    ['{name}]', '"]" at character 7 of the label closes nothing'],
    ['[[{name}]]', '"[" at character 2 of the label is inside another bracket'],
    ['{name} [x]', '"[" at character 8 of the label starts a part without an attribute'],
    ['{name', '"{" at character 1 of the label is not around a name'],
    ['{nmae}', 'Did you mean "name"?'],
    ['name', 'shows no attribute'],
  ])('is refused when written %s', (pattern, words) => {
    expect(problemsWithLabel(pattern, ['name'])).toEqual([expect.stringContaining(words)]);
  });
});
