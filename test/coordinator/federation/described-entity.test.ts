import { expect, it } from 'vitest';
import { describedEntity, fittingEntity } from '../../../coordinator/federation/described-entity.js';

const dataset = (entity, ...attributes) => ({
  entity,
  attributes: attributes.map(([name, type, preparation]) => ({ name, type, preparation })),
});

const people = dataset('person', ['surname', 'surname']);
const firms = dataset('organisation', ['name', 'organisation']);

it('prefers a published type to one that merely fits, and will not guess between two', () => {
  expect(fittingEntity(['city', 'phone'], [firms])).toBe('organisation');
  expect(() => fittingEntity(['city', 'phone'], [people, firms])).toThrow(
    'person, organisation. Choose one with --entity',
  );
  expect(fittingEntity(['city', 'phone'], [people, firms], 'organisation')).toBe('organisation');
});

it("takes an attribute that one site lacks from another's description, and leaves out one that it cannot prepare", () => {
  const north = dataset('vessel', ['title', 'text'], ['port', 'text', 1234]);
  const south = dataset('vessel', ['title', 'text'], ['call_sign', 'code']);
  expect(describedEntity(north, [north, south], ['title', 'call_sign']).attributes).toEqual([
    { name: 'title', type: 'text' },
    { name: 'call_sign', type: 'code' },
  ]);
});
