import { describe, expect, it } from 'vitest';
import { parseDraft } from '../../../coordinator/model/parse-model.js';
import { writeModel } from '../../../coordinator/model/write-model.js';
import { isAllowed } from '../../../core/entities/allowed.js';
import { problemsWithLabel } from '../../../core/entities/label.js';
import { parseEntity } from '../../../core/entities/parse-entity.js';
import { ENTITY_KEYS, readEntities, WrittenEntities } from '../../../core/entities/written-entities.js';
import { YamlDocument } from '../../../core/runtime/files/yaml-document.js';

function read(text: string) {
  const document = new YamlDocument('e.yaml', text);
  const entities = readEntities(document.read(WrittenEntities, ENTITY_KEYS), document, []);
  document.throwIfProblems();
  return entities;
}

function expectProblems(attempt: () => unknown, starts: string[]) {
  let lines: string[] = [];
  try {
    attempt();
  } catch (error) {
    lines = (error as Error).message.split('\n');
  }
  expect(lines.map((line, index) => line.slice(0, starts[index]?.length))).toEqual(starts);
}

const ATTRIBUTES = `
    status: { type: category, allowed: [Active, Laid up] }
    port:
      repeated: true
      attributes:
        street: { type: address }
        number: { type: address, from: street, prepare: [{ keep: '[0-9]+' }] }
        place: { attributes: { city: { type: text } } }
    sound: { type: text, from: port.place.city, prepare: [soundex] }
`;

describe('entity types', () => {
  it('flatten groups to dotted names, and repeat what is in or read from a repeated group', () => {
    expect(read(`vessel:\n  attributes:${ATTRIBUTES}`).get('vessel')?.attributes).toEqual([
      { name: 'status', type: 'category', allowed: ['Active', 'Laid up'] },
      { name: 'port.street', type: 'address', repeated: true },
      {
        name: 'port.number',
        type: 'address',
        repeated: true,
        from: 'port.street',
        prepare: [{ keep: '[0-9]+' }],
      },
      { name: 'port.place.city', type: 'text', repeated: true },
      { name: 'sound', type: 'text', repeated: true, from: 'port.place.city', prepare: ['soundex'] },
    ]);
  });

  it('inherit attributes and label in any order of writing, and hide the abstract', () => {
    const entities = read(`
tanker: { extends: craft, attributes: { cargo: { type: text }, name: { type: organisation } } }
craft: { abstract: true, label: '{name}', attributes: { name: { type: text }, flag: { type: code } } }
`);
    expect([...entities.keys()]).toEqual(['person', 'organisation', 'tanker']);
    expect(entities.get('tanker')).toEqual({
      name: 'tanker',
      label: '{name}',
      attributes: [
        { name: 'name', type: 'organisation' },
        { name: 'flag', type: 'code' },
        { name: 'cargo', type: 'text' },
      ],
    });
  });

  it('let a built-in type be extended under its own name', () => {
    const entities = read(`
patient: { extends: person }
person: { extends: person, attributes: { title: { type: text } } }
`);
    const names = entities.get('patient')?.attributes.map(({ name }) => name);
    expect(names).toEqual(expect.arrayContaining(['surname', 'title']));
  });

  it('give each built-in type a label of its own attributes', () => {
    const problems = [...read('{}').values()].map(({ label = '', attributes }) =>
      problemsWithLabel(
        label,
        attributes.map(({ name }) => name),
      ),
    );
    expect(problems).toEqual([[], []]);
  });

  it('report every problem once, with its line', () => {
    const text = `a: { extends: b, label: '{inherited}' }
b: { extends: a }
c: { extends: persn }
d: { extends: constructor }
e: {}
f:
  label: '{nam}'
  attributes:
    name: { repeated: true }
    born:
      type: date
      allowed:
        - '1980-02-01'
        - '1980-02-31'
    home.city: { type: text, allowed: [' '] }
    home:
      type: text
      repeated: true
      attributes:
        city: { type: text, repeated: false }
g: { attributes: { x: { type: text }, y: { type: text, from: x }, z: { type: text } } }
h: { extends: g, attributes: { x: { type: text, from: z } } }
`;
    expectProblems(
      () => read(text),
      [
        'e.yaml:2: "b" extends itself: b extends a extends b.',
        'e.yaml:3: there is no entity type "persn" to extend. Did you mean "person"?',
        'e.yaml:4: there is no entity type "constructor"',
        'e.yaml:5: the entity type "e" has no attributes.',
        'e.yaml:7: the label shows "nam", which is not an attribute. Did you mean "name"?',
        'e.yaml:9: "name" lacks "type".',
        'e.yaml:14: the allowed value "1980-02-31" is not a calendar date.',
        'e.yaml:15: the allowed value " " is read as missing.',
        'e.yaml:17: "home" is a group, which cannot have "type".',
        'e.yaml:20: "home.city" is in a repeated group',
        'e.yaml:20: the attribute "home.city" is written twice.',
        'e.yaml:22: the inherited "y" reads "x"',
      ],
    );
  });

  it('point to a misspelt setting inside a group', () => {
    const text = 'a:\n  attributes:\n    home:\n      attributes:\n        city: { type: text, alowed: [x] }';
    expectProblems(
      () => read(text),
      ['e.yaml:5: "alowed" is not a setting of "city". Did you mean "allowed"?'],
    );
  });

  it('allow the listed values in their normalised form, and any value without a list', () => {
    const status = { name: 'status', type: 'category', allowed: ['Laid-Up'] } as const;
    expect(['laid up', 'active'].map((value) => isAllowed(status, value))).toEqual([true, false]);
    expect(isAllowed({ name: 'status', type: 'category' }, 'active')).toBe(true);
  });
});

describe("an entity type's own file", () => {
  it('may extend a built-in type', () => {
    const entity = parseEntity(
      'p.yaml',
      'name: patient\nextends: person\nattributes: { ward: { type: code } }',
    );
    expect(entity.label).toContain('{surname}');
    expect(entity.attributes.at(0)).toEqual({ name: 'given_name', type: 'given-name', repeated: true });
    expect(entity.attributes.at(-1)).toEqual({ name: 'ward', type: 'code' });
  });

  it('may be neither abstract nor the heir of an unknown type', () => {
    expectProblems(
      () => parseEntity('p.yaml', 'name: patient\nextends: craft\nabstract: true'),
      [
        'p.yaml:2: there is no entity type "craft" to extend. Choose from: person, organisation.',
        'p.yaml:3: an abstract type',
      ],
    );
  });
});

describe('a saved model', () => {
  it.each([
    ['nested, repeated and allowed attributes', `attributes:${ATTRIBUTES}`],
    ['a built-in type', 'entity: person'],
  ])('reads back the same with %s', (_, text) => {
    const { definition } = parseDraft('m.yaml', `version: 1\n${text}`);
    expect(parseDraft('m.yaml', writeModel(definition, [])).definition.entity).toEqual(definition.entity);
  });
});
