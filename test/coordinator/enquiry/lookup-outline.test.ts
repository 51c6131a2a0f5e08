import { expect, it } from 'vitest';
import { outlineOf } from '../../../coordinator/enquiry/lookup-outline.js';
import { satisfies } from '../../../core/logic/expression.js';

const exact = (attribute, value) => ({ kind: 'agrees', attribute, value, comparator: { kind: 'exact' } });

it.each([
  ['surname', 'surname exact and city exact'],
  ['street', '(surname exact or street exact) and city exact'],
])('names a condition once, however many values it is asked of: with a second %s', (second, condition) => {
  const predicates = [exact('surname', 'lee'), exact(second, 'park'), exact('city', 'hull')];
  const either = { kind: 'any', operands: [satisfies(0), satisfies(1)] };

  expect(outlineOf({ kind: 'all', operands: [either, satisfies(2)] }, predicates)).toEqual([
    { condition, further: [] },
  ]);
});
