import { compressed, compressedBy, parquetDeclaring, workbookDeclaring } from './large-files.js';
import {
  calibrated,
  copies,
  EXACT_FEATURE,
  withClassifier,
  withLevels,
  withRule,
  withSettings,
  withTerms,
} from './model-files.js';

const json = JSON.stringify;
const nested = (opening: string, core: string, closing: string, depth: number) =>
  opening.repeat(depth) + core + closing.repeat(depth);

const withType = (type: string, condition: object) =>
  withLevels([condition], 'name', { attributes: { name: { type } } });
const prepared = (prepare) => withSettings({ attributes: { name: { type: 'text', prepare } } });
const blocked = (blocker) => withSettings({ blocker: { keep: [blocker] } });
const additive = (features: number, levels = 3) => ({
  kind: 'additive',
  weights: copies(features, () => copies(levels, () => 0)),
});

type InputOf = (size: number) => string | Buffer | Promise<Buffer>;

/** For rows of docs/limits.md: a reader of readers.mjs, and each kind of input, at any size. */
export const READER_TRIALS: Record<string, [reader: string, ...inputsOf: InputOf[]]> = {
  'characters in a cell, or in a whole row': [
    'table',
    (size) => json([{ id: '1', a: 'a'.repeat(size - 1) }]),
  ],
  columns: ['table', (size) => `${copies(size, (index) => `name${index}`)}\n${copies(size, () => 7)}\n`],
  'levels of nesting in JSON or XML': [
    'table',
    (size) =>
      `${nested('{"a":', '1', '}', size)}\n{"a":2}\n`
        .replace('{"a":', '{"id":7,"a":')
        .replace('{"a":2}', '{"id":8}'),
  ],
  'bytes in an id': ['table', (size) => `id,name\n${'a'.repeat(size)},Ann\n`],
  'decompressed data that is always allowed': ['table', compressed],
  'decompressed data, as a multiple of the stored size': ['table', compressedBy],
  // The sheet is stored at such a size that the limit on the multiple does not apply first.
  'decompressed data in all': ['table', (size) => workbookDeclaring('xl/sheet.xml', size, 41e6)],
  "a workbook's shared text, or a Parquet row group": [
    'table',
    (size) => workbookDeclaring('xl/strings.xml', size, 3e6),
    (size) => parquetDeclaring('total_uncompressed_size', size),
  ],
  'values in a Parquet row group': ['table', (size) => parquetDeclaring('num_values', size)],

  'characters in a value': ['enquiry', (size) => json({ surname: 'a'.repeat(size) })],
  'values of one attribute in an enquiry': [
    'enquiry',
    (size) => json({ email: copies(size, (index) => `a${index}@leeds.org`) }),
  ],

  'characters in a filter': [
    'filter',
    (size) => json({ filter: `in(a${',1'.repeat(size / 2 - 3)})`.padEnd(size) }),
  ],
  'levels of nesting in a filter': [
    'filter',
    (size) => json({ filter: nested('(', 'exists(a)', ')', size) }),
  ],
  'characters in the text of a search': [
    'filter',
    (size) => json({ filter: `contains(a, '${'?'.repeat(Math.min(size, 9980))}')` }),
  ],
  // Every program has two instructions besides one for each letter.
  'instructions in a compiled `regexp`': [
    'filter',
    (size) => json({ filter: `regexp(a, '${'a{1000}'.repeat((size - 2) / 1000)}b{${(size - 2) % 1000}}')` }),
  ],

  'levels of a comparison': [
    'model',
    (size) =>
      withLevels(copies(size - 1, (index) => ({ comparator: 'jaro', min: (999 - (index % 999)) / 1000 }))),
  ],
  'preparation steps of an attribute': ['model', (size) => prepared(copies(size, () => ({ keep: 'a' })))],
  'characters in a `keep` pattern': ['model', (size) => prepared([{ keep: 'a'.repeat(size) }])],
  '`max` of `edit-distance`': ['model', (max) => withLevels([{ comparator: 'edit-distance', max }])],
  '`min` of `shared`': ['model', (min) => withLevels([{ comparator: 'shared', tokens: 'words', min }])],
  '`within` of `percent`': ['model', (within) => withType('number', { comparator: 'percent', within })],
  '`within` of `days`': ['model', (within) => withType('date', { comparator: 'days', within })],
  '`within` of `years`': ['model', (within) => withType('date', { comparator: 'years', within })],
  '`km` of `distance`': ['model', (km) => withType('coordinates', { comparator: 'distance', km })],
  'dimensions of word vectors': [
    'model',
    (dimensions) => {
      const vectors = {
        dimensions,
        words: 'ann',
        components: Buffer.alloc(dimensions, 1).toString('base64'),
      };
      return withLevels([{ comparator: 'word-alignment', min: 0.5, vectors }]);
    },
  ],
  '`k` of a `topK` blocker': ['model', (k) => blocked({ topK: 'name', k, tokens: 'words' })],
  '`window` of a `sortedNeighbourhood` blocker': [
    'model',
    (window) => blocked({ sortedNeighbourhood: 'name', window }),
  ],
  'parts of the rules': ['model', (size) => withRule({ or: copies(size - 1, () => ({ exact: 'name' })) })],
  'levels of nesting in a rule': [
    'model',
    (size) => withRule(JSON.parse(nested('{"and":[', '{"exact":"name"}', ']}', size - 1))),
  ],
  'values that the rules list': [
    'model',
    (size) => withRule({ attribute: 'name', in: copies(size, (index) => `w${index}`) }),
  ],
  'steps of all weighted terms': [
    'model',
    (size) => withTerms(copies(size, () => ({ ...EXACT_FEATURE, weight: 1 }))),
  ],
  'features of a learned model': [
    'model',
    (size) =>
      withClassifier(
        additive(size),
        copies(size, () => EXACT_FEATURE),
      ),
  ],
  'cuts of a feature': [
    'model',
    (size) => {
      const cuts = copies(size, (index) => (999 - (index % 999)) / 1000);
      return withClassifier(additive(1, size + 2), [
        { attribute: 'name', comparator: 'jaro', min: 0.5, cuts },
      ]);
    },
  ],
  "depth of a classifier's tree": [
    'model',
    (size) =>
      withClassifier({
        kind: 'trees',
        levels: [3],
        trees: [JSON.parse(nested('[0,0,0,0,1,', '1', ']', size))],
      }),
  ],
  'depth of votes within votes': [
    'model',
    (size) =>
      withClassifier(
        copies(size, () => 0).reduce(
          (inner) => ({ kind: 'vote', members: [calibrated(inner)] }),
          additive(1),
        ),
      ),
  ],
};
