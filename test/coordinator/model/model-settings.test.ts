import { describe, expect, it } from 'vitest';
import { parseDraft, parseModel } from '../../../coordinator/model/parse-model.js';
import { badInputLike } from '../../core/tables/sample-files.js';

const EXAMPLE = `version: 1
entity: person
attributes:
  initials: { type: text, from: given_name }
columns:
  birth_date: { left: { join: [year, month, day] }, right: born }
prior: site
comparisons:
  - attribute: street
    agreeing: 1
    levels:
      - { comparator: exact, m: 0.7, u: 0.001 }
      - { comparator: address, m: 0.1, u: 0.001 }
      - { m: 0.2, u: 0.998 }
  - name: names
    attributes: [given_name, surname]
    levels:
      - { comparator: exact, swapped: [given_name, surname], m: 0.01, u: 0.0001 }
      - { oneValue: [given_name, surname], m: 0.02, u: 0.0002 }
      - { m: 0.97, u: 0.9997 }
  - attribute: phone
    travelsWith: [street, [street, names]]
    levels:
      - { comparator: exact, m: 0.6, u: 0.0003, together: { m: 0.9, u: 0.5 } }
      - { m: 0.4, u: 0.9997, together: { m: 0.1, u: 0.5 } }
`;

const draftOf = (text: string) => parseDraft('model.yaml', text);

describe('a model', () => {
  it('adds its own attributes to those of a built-in entity type', () => {
    const { attributes } = draftOf(EXAMPLE).definition.entity;

    expect(attributes).toContainEqual({ name: 'birth_date', type: 'date' });
    expect(attributes.at(-1)).toEqual({ name: 'initials', type: 'text', from: 'given_name', repeated: true });
  });

  it('has its columns, its prior and what travels together as they are written', () => {
    expect(draftOf(EXAMPLE)).toMatchObject({
      unknowns: undefined,
      isDefault: false,
      definition: {
        columns: { birth_date: { left: [{ join: ['year', 'month', 'day'] }], right: ['born'] } },
        prior: 'site',
        scalesToSite: false,
        comparisons: [{ agreeing: 1 }, { agreeing: 2 }, { travelsWith: [[0], [0, 1]] }],
      },
    });
  });

  it('leaves open just the numbers that say "learn"', () => {
    const given = { m: false, u: false };

    expect(draftOf(EXAMPLE.replace('m: 0.7', 'm: learn').replace('u: 0.0002', 'u: learn')).unknowns).toEqual({
      prior: false,
      levels: [
        [{ m: true, u: false }, given, given],
        [given, { m: false, u: true }, given],
        [given, given],
      ],
    });
    expect(draftOf(EXAMPLE.replace('prior: site', 'prior: learn')).unknowns.prior).toBe(true);
  });

  it('cannot be used for enquiries while a number is left open', () => {
    expect(() => parseModel('model.yaml', EXAMPLE.replace('m: 0.7', 'm: learn'))).toThrow(
      expect.objectContaining(badInputLike(/^model\.yaml: .*still "learn".*--save-model/)),
    );
  });

  // Each is the example with one text replaced by another, and then the line, cause and remedy expected.
  // prettier-ignore
  it.each([
    ['an unknown entity type', 'entity: person', 'entity: persons', /2: there is no entity type "persons"\. Write person, organisation, or a path/],
    ['no entity type', /entity:.*?(?=columns)/s, '', /1: the file lacks "attributes" or "entity"\. Add one/],
    ['an unknown source', 'from: given_name', 'from: givenname', /4: "from" must name .* Did you mean "given_name"/],
    ['an attribute made from itself', 'from: given_name', 'from: initials', /4: .*values of its own, and "initials" is not/],
    ['columns of an unknown attribute', 'birth_date:', 'birthdate:', /6: "birthdate" .* Did you mean "birth_date"/],
    ['columns of one file only', ', right: born', '', /6: "birth_date" lacks "right"\. Add it/],
    ['a misspelt way to read columns', 'join:', 'jion:', /6: "left" cannot be \{"jion".*\. Write a column's name, \{ join: .*these\.$/],
    ['a number among joined columns', 'month, day', '2, day', /6: "left" cannot be .*\. Write a column's name.*these\.$/],
    ['a misspelt preparation', 'from: given_name', 'prepare: [stem, { kep: x }]', /4: entry 2 of "prepare" cannot be \{"kep":"x"\}\. Write .*\{ keep: PATTERN \}.*$/],
    ['a number for a companion', '[street, [', '[1, [', /22: entry 1 of "travelsWith" cannot be 1\. Write a comparison's name.*$/],
    ['a misspelt prior', 'prior: site', 'prior: sites', /7: "prior" cannot be "sites"\. Write .*"site"/],
    ['a number for every u', 'prior: site', 'prior: site\nu: 0.1', /8: "u" cannot be 0\.1\. .*site/],
    ['a misspelt "learn"', 'm: 0.7', 'm: lern', /12: "m" cannot be "lern"\. Write .*"learn"/],
    ['a chance to learn together', '{ m: 0.9,', '{ m: learn,', /24: "m" must be a number, but is "learn"/],
    ['every level agreeing', 'agreeing: 1', 'agreeing: 3', /10: the last level never counts .* Write at most 2/],
    ['no level agreeing', 'agreeing: 1', 'agreeing: 0', /10: "agreeing" must be >= 1, but is 0/],
    ['an unknown companion', '[street, [', '[stret, [', /22: "stret" is not the name of another .* Did you mean "street"/],
    ['travelling with itself', '[street, [', '[phone, [', /22: "phone" is not the name of another comparison/],
    ['a companion with a namesake', /names/g, 'street', /22: several comparisons are called "street"\. Give each a "name"/],
    ['a level without "together"', ', together: { m: 0.1, u: 0.5 }', '', /25: with "travelsWith", .* Add the one/],
    ['"together" without companions', /travelsWith.*/, 'name: phone', /24: with "travelsWith", and only then/],
    ['"together" without u', 'm: 0.9, u: 0.5', 'm: 0.9', /24: "together" lacks "u"\. Add it/],
    ['one attribute swapped', 'swapped: [given_name, ', 'swapped: [', /18: "swapped" must .* 2 items/],
    ['an unknown attribute swapped', 'swapped: [given_name', 'swapped: [given_nme', /18: .* Did you mean "given_name"/],
    ['a date swapped with a name', 'swapped: [given_name', 'swapped: [birth_date', /18: "birth_date" is a date and "surname" is a surname\. Compare/],
    ['"against" beside "swapped"', 'swapped:', 'against: city, swapped:', /18: "swapped" names both .* Remove/],
    ['"swapped" without a comparator', 'comparator: exact, swapped', 'swapped', /18: give exactly one of "comparator"/],
    ['one value in an unknown attribute', 'oneValue: [given_name', 'oneValue: [given_nme', /19: .* Did you mean "given_name"/],
    ['one value in a phone and a name', 'oneValue: [given_name', 'oneValue: [phone', /19: "phone" is a phone and .* Compare attributes of one type/],
    ['a comparator beside "oneValue"', 'oneValue:', 'comparator: exact, oneValue:', /19: give exactly one of/],
    ['a limit beside "oneValue"', 'oneValue:', 'max: 1, oneValue:', /19: only a comparator takes "max"\. Remove/],
    ['a comparator of dates on a street', 'comparator: address', 'comparator: date-digit', /13: "street" is an address, and this comparator is for date\. Change/],
    ['a comparator of names on a phone', 'exact, m: 0.6', 'nickname, m: 0.6', /24: "phone" is a phone, .* for text, given-name/],
  ])('is told the place, cause and remedy of %s', (_, before, after, expected) => {
    expect(() => draftOf(EXAMPLE.replace(before, after))).toThrow(
      expect.objectContaining(badInputLike(new RegExp(`^model\\.yaml:${expected.source}`))),
    );
  });
});
