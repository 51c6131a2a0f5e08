import { MAX_LINKS, MAX_MESSAGE_BYTES } from '../../../core/protocol/limits.js';
import type { Lie } from './rogue-agent.js';

const MOST_UINT32 = 2 ** 32 - 1;
const NEARLY_FULL = MAX_MESSAGE_BYTES - 1024;

const NOISE = Buffer.alloc(64, 0xff);
const OVERSIZED = Buffer.alloc(MAX_MESSAGE_BYTES + 1);

/** A field of this number, as often as it fits, with nothing in it. Each two bytes become an object. */
const emptyFields = (field: number, bytes = NEARLY_FULL) =>
  Buffer.alloc(bytes, Buffer.from([(field << 3) | 2, 0]));

/** Field 15, which no message has. */
const UNKNOWN_FIELD = Buffer.concat([Buffer.from([0x7a, 0x80, 0x80, 0x40]), Buffer.alloc(2 ** 20)]);

/** As fast as the caller reads. */
function pour(call, bytes: Buffer) {
  const more = () => call.cancelled || call.destroyed || call.write(bytes, () => setImmediate(more));
  more();
}

/** The opening alone: 1,024 rows. */
const OPENED = Buffer.from([0x0a, 0x03, 0x08, 0x80, 0x08]);
const afterOpening = (bytes: Buffer) => (_, call) => call.write(OPENED, () => pour(call, bytes));

const many = <Item>(length: number, make: (index: number) => Item) =>
  Array.from({ length }, (_, n) => make(n));

const withDataset = (change) => (description) => ({
  ...description,
  datasets: [{ ...description.datasets[0], ...change(description.datasets[0]) }],
});

/** The first record alone, with these values for each attribute. */
const revealing =
  (values: string[]) =>
  ({ records: [first] }) => ({
    records: [{ ...first, attributes: first.attributes.map(() => ({ values })) }],
  });

const recalling = (change) => (answer) => ({
  ...answer,
  record: { ...answer.record, ...change(answer.record) },
});

const cellsOf =
  (values: string[]) =>
  ({ attributes }) => ({
    attributes: attributes.map(() => ({ values })),
    normalised: attributes.map(() => ({ values })),
  });

const linking = (change) => (answer) => ({ ...answer, links: change(answer.links[0]) });

export const OF_DESCRIBE: Record<string, Lie> = {
  noise: { sendDescription: (_, call) => call.write(NOISE, () => call.end()) },
  'half a message': { sendDescription: (bytes, call) => call.write(bytes.subarray(0, 40), () => call.end()) },
  'no message': { sendDescription: (_, call) => call.end() },
  'a message over the limit': { sendDescription: (_, call) => call.write(OVERSIZED, () => call.end()) },
  'two million empty datasets': {
    sendDescription: (_, call) => call.write(emptyFields(3), () => call.end()),
  },
  'a thousand datasets': {
    description: (description) => ({
      ...description,
      datasets: many(1000, (n) => ({ ...description.datasets[0], name: `d${n}` })),
    }),
  },
  'ten thousand attributes': {
    description: withDataset(({ attributes }) => ({
      attributes: [
        ...attributes,
        ...many(10_000, (n) => ({ ...attributes[0], name: `a${n}`, type: 'text' })),
      ],
    })),
  },
  'descriptions without end': { outlasts: true, sendDescription: (bytes, call) => pour(call, bytes) },
  silence: { outlasts: true, sendDescription: () => {} },
};

/** These meet any stream, whatever its steps. */
export const OF_STREAM: Record<string, Lie> = {
  noise: { sendResponse: (_, call) => call.write(NOISE) },
  'half a message': { sendResponse: (bytes, call) => call.write(bytes.subarray(0, -1)) },
  'a message over the limit': { sendResponse: (_, call) => call.write(OVERSIZED) },
  'two million empty results': {
    sendResponse: (_, call) => call.write(Buffer.concat([OPENED, emptyFields(2)])),
  },
  'results without end': { sendResponse: afterOpening(emptyFields(2, 2)) },
};

export const OF_ENQUIRY: Record<string, Lie> = {
  silence: { outlasts: true, sendResponse: () => {} },
  'empty messages without end': { outlasts: true, sendResponse: afterOpening(Buffer.alloc(0)) },
  'unknown fields without end': { outlasts: true, sendResponse: afterOpening(UNKNOWN_FIELD) },
  'four billion candidates': { rows: MOST_UINT32, candidates: MOST_UINT32 },
  'a million matches': { rows: MOST_UINT32, candidates: 1_000_000 },
  'large records, one at a time': {
    rows: 10_000,
    candidates: 10_000,
    answers: { reveal: revealing(many(64, () => 'x'.repeat(8000))) },
  },
  'a million empty records': {
    answers: {
      reveal: () => ({ records: Array(1_000_000).fill({ id: '', attributes: [], withheld: false }) }),
    },
  },
  'a value of a megabyte': { answers: { reveal: revealing(['x'.repeat(1_000_000)]) } },
};

export const OF_RECALL: Record<string, Lie> = {
  'another record': { answers: { recall: recalling(() => ({ id: 'another' })) } },
  'no attributes': { answers: { recall: recalling(() => ({ attributes: [], normalised: [] })) } },
  'a value of 400 KB': { answers: { recall: recalling(cellsOf(['x '.repeat(200_000)])) } },
  'fifty thousand values': { answers: { recall: recalling(cellsOf(many(50_000, (n) => `v${n}`))) } },
};

export const OF_FOLLOW: Record<string, Lie> = {
  'a link to nothing': { answers: { follow: linking((link) => [{ ...link, record: undefined }]) } },
  'a start that is no date': { answers: { follow: linking((link) => [{ ...link, start: '2019-02-31' }]) } },
  'too many links': {
    answers: {
      follow: linking((link) =>
        many(10 * MAX_LINKS, (n) => ({ ...link, record: { ...link.record, id: `o${n}` } })),
      ),
    },
  },
};
