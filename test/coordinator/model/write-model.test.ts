import { describe, expect, it } from 'vitest';
import { defaultComparisons } from '../../../coordinator/model/fellegi-sunter/default-model.js';
import { parseDraft } from '../../../coordinator/model/parse-model.js';
import { writeModel } from '../../../coordinator/model/write-model.js';
import { ATTRIBUTE_TYPES } from '../../../core/values/entity-type.js';
import { withSeed } from '../../guarantee/check-answers.js';
import { randomModel } from '../../guarantee/random-models.js';
import { randomWorld } from '../../guarantee/random-tables.js';
import { Dice } from '../../support/dice.js';

const definitionOf = (written: object) =>
  parseDraft('model.json', JSON.stringify({ version: 1, ...written })).definition;

/** `agreeing` has no effect on a comparison that nothing travels with, so a file leaves it out there. */
function meaningOf({ comparisons, ...rest }) {
  const companions = comparisons.flatMap(({ travelsWith }) => travelsWith.flat());
  return {
    ...rest,
    comparisons: comparisons.map((one, index) =>
      companions.includes(index) ? one : { ...one, agreeing: undefined },
    ),
  };
}

function expectRoundTrip(definition, heading = ['A heading.']) {
  const again = parseDraft('saved.yaml', writeModel(definition, heading));
  expect(again.unknowns).toBeUndefined();
  expect(meaningOf(again.definition)).toEqual(meaningOf(definition));
}

describe('a written model', () => {
  it('reads back as it was, for random models', async () => {
    for (let number = 0; number < 60; number++) {
      const seed = `written model ${number}`;
      const dice = new Dice(seed);
      const world = randomWorld(dice, { attributes: 4, rows: 5, words: 4 });
      const written = randomModel(dice, world, [world.randomEnquiry()], dice.between(1, 5));
      await withSeed(seed, async () => expectRoundTrip(definitionOf(written)));
    }
  });

  it.each(['person', 'organisation'])('reads back as it was, for the default model of a %s', (entity) => {
    expectRoundTrip(definitionOf({ entity }));
  });

  it('reads back as it was, with every level that training may choose for any type', () => {
    const attributes = Object.fromEntries(ATTRIBUTE_TYPES.map((type) => [`a ${type}`, { type }]));
    const definition = definitionOf({ attributes });

    expectRoundTrip({ ...definition, comparisons: defaultComparisons(definition.entity.attributes, true) });
  });

  it('keeps settings and columns, and names that YAML would take for something else', () => {
    const definition = definitionOf({
      attributes: {
        null: { type: 'text', placeholders: ['~', '007'], keepAccents: true },
        'a: #b': { type: 'text', from: 'null', prepare: [{ keep: '[a-z]{2}, #' }] },
        levels: { type: 'phone', region: 'NO' },
      },
      columns: {
        null: { left: [{ givenNameOf: 'true' }, { surnameOf: '[x]' }], right: { join: ['1', '2\n3'] } },
        levels: { left: 'levels', right: ['levels', 'mobile'] },
      },
    });

    expectRoundTrip(definition, ['A line\nprior: 0.5']);
  });

  it('gives each level one line, with its weight in bits', () => {
    const levels = [
      { comparator: 'exact', m: 0.8, u: 0.1 },
      { m: 0.2, u: 0.8 },
    ];
    const definition = definitionOf({
      entity: 'person',
      prior: 0.01,
      comparisons: [{ attribute: 'city', levels }],
    });

    expect(writeModel(definition, ['A heading.'])).toContain(`
comparisons:
  - attribute: city
    levels:
      - { comparator: exact, m: 0.8, u: 0.1 } # +3.0 bits
      - { m: 0.2, u: 0.8 } # -2.0 bits
`);
  });
});
