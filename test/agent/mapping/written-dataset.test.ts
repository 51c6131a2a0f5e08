import { expect, it } from 'vitest';
import { mappingIdentity } from '../../../agent/mapping/dataset.js';
import { DEFAULT_LEVELS } from '../../../coordinator/model/fellegi-sunter/default-levels.js';
import { keyScheme, probeKeys } from '../../../core/comparators/keys/keys.js';
import { USUAL_COMPARATORS } from '../../../core/comparators/usual.js';
import { ATTRIBUTE_TYPES } from '../../../core/values/entity-type.js';
import { datasetIn } from './mapped.js';

const people = (...lines: string[]) =>
  datasetIn(
    [
      'dataset:',
      '  entity: person',
      '  table: people',
      '  key: id',
      ...lines.map((line) => `  ${line}`),
    ].join('\n'),
  );

function problemsOf(...lines: string[]) {
  try {
    people(...lines);
    return [];
  } catch (error) {
    return error.message.split('\n');
  }
}

it.each(ATTRIBUTE_TYPES)('indexes a %s for every level that default models keep without training', (type) => {
  const scheme = keyScheme(0, type, USUAL_COMPARATORS[type]);
  const levels = DEFAULT_LEVELS[type].filter(({ role }) => role !== 'trial');
  expect(
    levels.filter(({ comparator }) => probeKeys(scheme, comparator, '1', () => 0) === undefined),
  ).toEqual([]);
});

it("indexes an attribute's own list of comparators in place of the usual one", () => {
  const { attributes } = people(
    'sameNames: false',
    'attributes: { surname: { index: [{ comparator: soundex }] } }',
  );
  expect(attributes).toMatchObject([
    { name: 'surname', columns: ['surname'], indexed: [{ kind: 'soundex' }] },
  ]);
});

it('says in words which forms a setting may take', () => {
  expect(problemsOf('attributes: { sex: { column: 3, lookup: { M: 1 } } }')).toEqual([
    expect.stringContaining('"column" must be text or a list, but is 3.'),
    expect.stringContaining('"M" must be text or null, but is 1.'),
  ]);
});

it('lists every problem that needs no database, each with its line', () => {
  expect(
    problemsOf(
      'rows: equals(a',
      'partKey: x',
      'attributes:',
      '  surnam: x',
      '  given_name:',
      '  birth_date: [a, b]',
      '  street: { expression: "a &" }',
      '  city: { cleanse: [{ replace: "(?=a)" }] }',
      '  postcode: { dateOrder: dmy }',
      '  phone: { region: Narnia }',
      '  email: { index: [{ comparator: jaro, min: 0.9 }] }',
      '  sex: { otherwise: x }',
    ),
  ).toEqual(
    [
      /:5: at character \d+ of the filter/,
      /:6: "partKey" belongs to "each"/,
      /:8: "person" has no attribute "surnam". Did you mean "surname"/,
      /:9: this attribute has nothing after it/,
      /:10: attribute "birth_date" is not repeated/,
      /:11: the expression is not valid JSONata/,
      /:12: this is not a pattern in RE2 syntax/,
      /:13: "dateOrder" is for the type date/,
      /:14: the region "Narnia" is unknown/,
      /:15: this "jaro" cannot be indexed/,
      /:16: "otherwise" is for values that a "lookup" lacks/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

it('answers a misspelt setting with one line', () => {
  expect(problemsOf('attributes:', '  surname: { colunm: x }')).toEqual([
    'agent.yaml:6: "colunm" is not a setting of "surname". Did you mean "column"?',
  ]);
});

it.each(['$now()', '$eval(a)', '$string($)', '*', '**.a', 'a[$lookup($$, "b")]', 'a.%'])(
  'refuses the expression %s, which could read more than the columns that it names',
  (expression) => {
    expect(problemsOf(`attributes: { city: { expression: '${expression}' } }`)).toEqual([
      expect.stringMatching(/only on its row|could read every column/),
    ]);
  },
);

it('has an identity that changes with the mapping and the source, and not with a password or the polling', () => {
  const identity = (...lines) => JSON.stringify(mappingIdentity(people(...lines)));
  const usual = identity('source: postgres://reader:hunter2@crm/db');
  expect(usual).not.toContain('hunter2');
  expect(identity('pollSeconds: 5', '', 'source: postgres://reader:other@crm/db')).toBe(usual);
  expect(identity('source: postgres://reader:hunter2@crm/copy')).not.toBe(usual);
  expect(identity('source: postgres://reader:hunter2@crm/db', 'dateOrder: dmy')).not.toBe(usual);
});
