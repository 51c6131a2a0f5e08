import Type from 'typebox';
import { describe, expect, it } from 'vitest';
import { POLICY_KEYS, POLICY_SETTINGS } from '../../../agent/policy/policy-schema.js';
import { readPolicy } from '../../../agent/policy/written-policy.js';
import { YamlDocument } from '../../../core/runtime/files/yaml-document.js';

const attributes = [{ name: 'surname' }, { name: 'sound', from: 'surname' }, { name: 'city' }];
const ROLES = `roles:
  usual:
    budgets: { perDay: { reveals: 5 } }
    datasets:
      people: { rows: "exists(city)", attributes: { surname: compare, city: compare }, reveal: [surname, city] }
partners:
`;

function read(partners: string) {
  const document = new YamlDocument('agent.yaml', ROLES + partners);
  const policy = readPolicy(
    document.read(Type.Object(POLICY_SETTINGS), POLICY_KEYS),
    [{ name: 'people', attributes }],
    document,
  );
  document.throwIfProblems();
  return policy.partners;
}

describe('a written policy', () => {
  it('denies what it does not mention, and limits what it does not lift', () => {
    const [partner] = read('  a: { datasets: { people: {} }, budgets: { perDay: { values: unlimited } } }');

    expect(partner).toMatchObject({
      purposeRequired: true,
      grants: {
        people: { access: { surname: 'none', sound: 'none', city: 'none' }, reveal: [], mostAlike: 3 },
      },
      budgets: { enquiriesPerMinute: 600, perDay: { reveals: 2000, values: undefined } },
    });
  });

  it("puts a partner's own settings over its role's, and adds their filters", () => {
    const [partner] = read(
      `  a: { role: usual, datasets: { people: { rows: "exists(a) or exists(b)", attributes: { surname: none } } } }`,
    );

    expect(partner.budgets.perDay.reveals).toBe(5);
    expect(partner.grants.people).toMatchObject({
      rows: '(exists(city)) and (exists(a) or exists(b))',
      access: { surname: 'none', sound: 'none', city: 'compare' },
      reveal: ['city'],
    });
  });

  it("lets a partner's wildcard deny what its role names, and reveals nothing that is denied", () => {
    const [partner] = read(
      `  a: { role: usual, datasets: { people: { attributes: { '*': none, city: compare }, reveal: [surname, city] } } }`,
    );

    expect(partner.grants.people).toMatchObject({
      access: { surname: 'none', sound: 'none', city: 'compare' },
      reveal: ['city'],
    });
  });

  it('leaves out a revoked partner', () => {
    expect(read('  a: { role: usual, keys: [k], revoked: 2026-01-01 }')).toEqual([]);
  });

  it.each([
    ['a: { role: usal }', /:7: there is no role "usal"\. Did you mean "usual"/],
    ['a: { datasets: { peple: {} } }', /:7: there is no dataset "peple"/],
    ['a: { datasets: { people: { reveal: [town] } } }', /:7: dataset "people" has no attribute "town"/],
    ['a: { datasets: { people: { rows: "equals(city" } } }', /:7: at character \d+ of the filter/],
    ['a: { datasets: { people: { hitOnly: true, attributes: { city: read } } } }', /:7: .*"hitOnly".*"read"/],
    [
      'a: { datasets: { people: { mostAlike: none } } }',
      /^agent.yaml:7: "mostAlike" cannot be "none". Write a whole number .* or "unlimited".$/,
    ],
    ['a: { keys: [k] }\n  b: { keys: [k] }', /:8: partner "a" has k too/],
    ['a: { budgets: { perDay: { reveal: 1 } } }', /:7: "reveal" is not a setting of "perDay"/],
  ])('refuses %s', (partner, message) => {
    expect(() => read(`  ${partner}`)).toThrow(message);
  });
});
