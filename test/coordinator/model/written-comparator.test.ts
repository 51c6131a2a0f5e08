import Type from 'typebox';
import Value from 'typebox/value';
import { describe, expect, it } from 'vitest';
import {
  COMPARATOR_SETTINGS,
  readComparator,
  writeComparator,
} from '../../../core/comparators/written-comparator.js';
import { EVERY_COMPARATOR } from '../../core/comparators/samples.js';

function read(written) {
  const problems = [];
  const comparator = readComparator(written, (key, problem) => problems.push([key, problem]));
  return { comparator, problems };
}

describe('a written comparator', () => {
  it('fits the schema, and reads back as it was', () => {
    const schema = Type.Object(COMPARATOR_SETTINGS, { additionalProperties: false });
    const written = EVERY_COMPARATOR.map(writeComparator);

    expect(written.filter((one) => !Value.Check(schema, one))).toEqual([]);
    expect(written.map(read)).toStrictEqual(
      EVERY_COMPARATOR.map((comparator) => ({ comparator, problems: [] })),
    );
  });

  it('leaves out defaults', () => {
    const written = writeComparator({
      kind: 'jaccard',
      min: 0.5,
      tokens: 'words',
      ignoreLeadingZeros: false,
    });

    expect(written).toStrictEqual({ comparator: 'jaccard', min: 0.5 });
  });

  it.each([
    [{ comparator: 'edit-distance', max: 0 }, { kind: 'exact' }],
    [{ comparator: 'exact', prepare: [] }, { kind: 'exact' }],
    [
      { comparator: 'distance', km: 1.1 },
      { kind: 'distance', metres: 1100 },
    ],
    [
      { comparator: 'distance', miles: 0.1 },
      { kind: 'distance', metres: 160.9344 },
    ],
    [
      { comparator: 'nickname', groups: [['José', "Pe'pe"]] },
      { kind: 'nickname', groups: [['jose', 'pepe']] },
    ],
    [
      { comparator: 'unshared', max: 24 },
      { kind: 'unshared', max: 24, of: 'either', tokens: 'words' },
    ],
  ])('reads %j as %j', (written, comparator) => {
    expect(read(written)).toEqual({ comparator, problems: [] });
  });

  it.each([
    [{ comparator: 'edit-distance' }, undefined, 'Add "max: 1"'],
    [{ comparator: 'jaro' }, undefined, 'Add "min: 0.8"'],
    [{ comparator: 'days' }, undefined, 'how many days'],
    [{ comparator: 'distance' }, undefined, 'Add "metres: 100"'],
    [{ comparator: 'tf-idf', min: 0.5 }, undefined, 'Add "frequencies:'],
    [
      { comparator: 'exact', max: 1 },
      'max',
      '"exact" takes no "max". Remove it, or use one of edit-distance, unshared.',
    ],
    [{ comparator: 'jaro', min: 0.9, km: 1 }, 'km', '"jaro" takes no "km". Remove it, or use "distance".'],
    [{ comparator: 'unshared', max: 'by-length' }, 'max', 'Write how many tokens'],
    [{ comparator: 'jaro', min: 0.9, tokens: 'words' }, 'tokens', 'use one of jaccard, cosine'],
    [{ comparator: 'jaro', min: 0.9005 }, 'min', 'at most 3 decimals'],
    [{ comparator: 'jaccard', min: 80 }, 'min', 'from 0.001 to 1'],
    [{ comparator: 'shared', min: 0.5 }, 'min', 'a whole number'],
    [{ comparator: 'number', within: -1 }, 'within', 'above 0'],
    [{ comparator: 'distance', km: 30_000 }, 'km', '"km" of "distance" cannot be 30000'],
    [{ comparator: 'distance', km: 1, miles: 1 }, 'miles', 'Keep one of them'],
    [{ comparator: 'nickname', groups: [['al', '?']] }, 'groups', 'no letters'],
    [
      { comparator: 'tf-idf', min: 0.5, frequencies: { documents: 1, tokens: { a: 2 } } },
      'frequencies',
      'more than all 1',
    ],
    [{ comparator: 'exact', prepare: [{ keep: '(' }] }, 'prepare', 'pattern'],
  ])('reports %j at %s', (written, key, problem) => {
    expect(read(written).problems).toEqual([[key, expect.stringContaining(problem)]]);
  });
});
