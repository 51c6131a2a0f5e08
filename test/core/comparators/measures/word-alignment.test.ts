import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { agree, isOnMenu, similarity } from '../../../../core/comparators/comparator.js';
import { unpackVectors } from '../../../../core/comparators/packed-vectors.js';
import { readWordVectors } from '../../../../core/comparators/word-vectors.js';
import { readComparator } from '../../../../core/comparators/written-comparator.js';
import { workspace } from '../../../support/command.js';

const GLOVE = 'sofa 1 0 0\ncouch 0.8 0.6 0\nlamp 0 0 2.5e-1\nchair -1 0 0\nunwanted 1 1 1\n';
const WANTED = new Set(['sofa', 'couch', 'lamp', 'chair', 'cafe']);

const vectorsIn = (content: string | Buffer) =>
  readWordVectors(`${workspace({ 'v.vec': content }).folder}/v.vec`, WANTED);

const alignment = (settings = {}) =>
  readComparator({ comparator: 'word-alignment', min: 0.5, ...settings }, (_, problem) => {
    throw new Error(problem);
  });

describe('word-alignment', () => {
  it('compares words by their n-grams where there are no vectors', () => {
    // " lamp " has 5 + 4 + 3 n-grams and " lamps " 6 + 5 + 4. They share the 9 that end before the "p ".
    const lamps = Math.round((1000 * 9) / Math.sqrt(12 * 15)) / 1000;

    expect(similarity(alignment(), 'lamp', 'lamps')).toBe(lamps);
    expect(similarity(alignment(), 'red lamp', 'lamps red')).toBeCloseTo((1 + lamps) / 2, 9);
    expect(similarity(alignment(), 'sofa', 'couch')).toBe(0);
    expect(isOnMenu(alignment())).toBe(false);
  });

  it('compares words by their vectors if both have one, and takes opposites as unrelated', async () => {
    const comparator = alignment({ vectors: await vectorsIn(GLOVE) });

    expect(similarity(comparator, 'sofa', 'couch')).toBeCloseTo(0.8, 2);
    expect(similarity(comparator, 'sofa lamp', 'couch')).toBeCloseTo((0.8 + 0 + 0.8) / 3, 2);
    expect(similarity(comparator, 'sofa', 'chair')).toBe(0);
    expect(similarity(comparator, 'lamp', 'lamps')).toBe(similarity(alignment(), 'lamp', 'lamps'));
  });

  it('gives rare words more weight, and lets a similarity meet its own threshold', () => {
    const frequencies = { documents: 99, tokens: { the: 99 } };
    const rare = Math.round(100 * (1 + Math.log(100)));

    expect(similarity(alignment({ frequencies }), 'the oak', 'oak')).toBeCloseTo(
      (2 * rare) / (2 * rare + 100),
      9,
    );
    expect(similarity(alignment({ frequencies }), 'the oak', 'the')).toBeCloseTo(200 / (200 + rare), 9);
    expect([0.8, 0.801].map((min) => agree(alignment({ min }), 'oak ivy', 'ivy oak 7'))).toEqual([
      true,
      false,
    ]);
  });

  it('counts a word beyond the 64th only if the other value has that very word', () => {
    const start = Array.from({ length: 64 }, (_, index) => index).join(' ');

    expect(similarity(alignment(), `${start} lamp`, `lamp ${start}`)).toBe(1);
    expect(similarity(alignment(), `${start} lamp`, `lamps ${start}`)).toBeCloseTo(64 / 65, 9);
  });

  it('refuses vectors that were cut short in the model file', async () => {
    const vectors = await vectorsIn(GLOVE);

    expect(() => alignment({ vectors: { ...vectors, components: vectors.components.slice(4) } })).toThrow(
      '"components" must be the base64 of 12 bytes, 3 for each word.',
    );
  });
});

describe('readWordVectors', () => {
  const listed = (vectors) =>
    Object.fromEntries(Array.from(unpackVectors(vectors), ([word, own]) => [word, [...own]]));

  it.each([
    ['GloVe', GLOVE],
    ['fastText', `5 3\n${GLOVE.replaceAll('\n', ' \n')}`],
    ['gzip', gzipSync(GLOVE)],
    ['Windows', Buffer.from(`\ufeff${GLOVE.replaceAll('\n', '\r\n\r\n')}`, 'utf16le')],
    ['tabs', GLOVE.replaceAll(' ', '\t').trim()],
    ['phrases, garbled words and zeros', `${GLOVE}cafe au lait 1 2 3\ncafe\ufffd 1 2 3\ncafe 0 0 0\n`],
  ])('keeps the wanted words, a byte for each number: %s', async (_, content) => {
    expect(listed(await vectorsIn(content))).toEqual({
      chair: [-127, 0, 0],
      couch: [127, 95, 0],
      lamp: [0, 0, 127],
      sofa: [127, 0, 0],
    });
  });

  it('takes the very spelling that is wanted, or else the first that normalises to it', async () => {
    const vectors = await vectorsIn('Sofa 1 0\nCafé 0 1\nsofa 1 1\ncafé 1 0\nsofa 0 1\n');

    expect(listed(vectors)).toEqual({ cafe: [0, 127], sofa: [127, 127] });
  });

  it.each([
    ['', /v.vec: the file is empty/],
    ['id,name\n1,sofa\n', /v.vec:1: this is neither a word and its numbers, nor a header/],
    ['2 5000\n', /v.vec:1: the vectors have 5000 dimensions/],
    ['sofa 1 0 0\n\nlamp 1 0\n', /v.vec:3: this word has 2 numbers, but the file's first line gives each 3/],
    ['sofa 1 0\nlamp 0,5 1\n', /v.vec:2: "0,5" is not a number/],
    ['sofa 1 0\nlamp 1e999 1\n', /v.vec:2: "1e999" is not a number/],
    [`9 3\n${GLOVE}`, /v.vec:6: the file ends after 5 of the 9 words/],
    [Buffer.from('sofa 1 0\ncafé 0 1\n', 'latin1'), /v.vec:2: this line is not UTF-8 text/],
    ['canapé 1 0\n', /v.vec: none of its words is in the values/],
  ])('refuses %j', async (content, message) => {
    await expect(vectorsIn(content)).rejects.toMatchObject({
      code: 'bad-input',
      message: expect.stringMatching(message),
    });
  });
});
