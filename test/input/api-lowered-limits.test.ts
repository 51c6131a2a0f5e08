// Limits whose real values would take minutes or gigabytes to reach. page.test.ts holds those to the page.
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { sendFile, upload } from '../coordinator/service/jobs/job-client.js';
import { toParquet } from '../support/table-files.js';
import { csvOfSize, pause, refusalPast, startCappedCoordinator, trained } from './api-coordinator.js';
import { SCALE } from './fuzz.js';
import { copies, withFrequencies } from './model-files.js';
import { STATED } from './stated-limits.js';

let coordinator, admin;

function serveWith(options) {
  beforeAll(async () => {
    coordinator = await startCappedCoordinator(options);
    admin = coordinator.admin;
  });
  afterAll(() => coordinator?.stop());
}

const sendModel = (words: number) =>
  admin.request('POST', '/v1/models', { name: 'wordy', entity: 'thing', text: withFrequencies(words) });

const sendTexts = (texts: string[]) =>
  admin.request('POST', '/v1/extractions', { rows: texts.map((text, index) => ({ key: `${index}`, text })) });

const model = {
  far: () => sendModel(600_000),
  within: async () => expect((await sendModel(6000)).status).toBe(201),
};

/** As much as a request may hold, of a piece that is costly to read. */
const textOf = (piece: string) => ({
  far: () => sendTexts(copies(3, (index) => `${index} `.padEnd(100_000, piece))),
  within: async () => expect((await sendTexts(['Ann Lee rang.'])).body.items[0].mentions).toHaveLength(1),
});

/** The input that works goes second, so it also shows that the refusal has left nothing broken. */
async function tryBothSides(what: string, { far, within }, figure: number) {
  expect(await far()).toMatchObject(refusalPast(what, figure));
  await within();
}

/** Every other pair has the same surname, and is a match. */
async function labelsOf(pairs: number) {
  const name = (index) => `name${index.toString(26).replace(/\d/g, (digit) => 'qrstuvwxyz'[digit])}`;
  const lines = copies(
    pairs,
    (index) => `${name(index)},${name(index + 7 * (index % 2))},${1 - (index % 2)}`,
  );
  const { id } = await upload(admin, ['left_surname,right_surname,label', ...lines].join('\n'));
  return { kind: 'table', pairs: id };
}

describe.runIf(SCALE > 1)('a capped coordinator that is short of time', () => {
  const SECONDS = 10;
  const TRAINING_MINUTES = 0.5;
  serveWith({
    service: { uploadMegabytes: 1 },
    constants: {
      // On a fast machine, the model would fill the usual heap first.
      'service/registry/read-aside.js': { MOST_SECONDS: SECONDS, MOST_HEAP_MEGABYTES: 4000 },
      'investigation/text/offline-extractor.js': { MOST_MS: 1000 * SECONDS },
      'service/refit/trainer.js': { MOST_MINUTES: TRAINING_MINUTES },
    },
  });

  it.each([
    ['time to read a model', model],
    ['time for the offline extractor', textOf('1\n')],
  ])('gives up, names the limit, and goes on: %s', (what, trial) => tryBothSides(what, trial, SECONDS));

  it('fails a training that stalls, and finishes the next', async () => {
    const labels = await labelsOf(100);
    const [stalled] = await Promise.all([trained(admin, labels), pause('trainer-process.js')]);
    const error = expect.stringContaining(`more than ${TRAINING_MINUTES} minutes`);
    expect(stalled).toMatchObject({ state: 'failed', error });
    expect(await trained(admin, labels)).toMatchObject({ state: 'finished', error: null });
  });

  it('takes rows that unpack to just under the stated multiple of the largest upload, and not far more', async () => {
    const what = 'its unpacked rows, as a multiple of that';
    const bytes = STATED.get(what).most * 1e6;
    const send = (size) => sendFile(admin, 'a.csv.gz', gzipSync(csvOfSize(size)));
    expect((await send(0.95 * bytes)).status).toBe(201);
    expect(await send(5 * bytes)).toMatchObject(refusalPast(what, bytes));
  });
});

describe.runIf(SCALE > 1)('a capped coordinator that is short of memory', () => {
  const HEAP = 28;
  const PROCESS = 200;
  serveWith({
    constants: {
      'service/registry/read-aside.js': { MOST_HEAP_MEGABYTES: HEAP },
      'investigation/text/offline-extractor.js': { MOST_HEAP_MEGABYTES: HEAP },
      'service/uploads/reader.js': { MOST_READER_BYTES: PROCESS * 1e6 },
      'service/refit/trainer.js': { MOST_MEGABYTES: PROCESS },
    },
  });

  const parquetOf = (rows: number) =>
    toParquet([['remarks'], ...copies(rows, (index) => [`${index}`.padEnd(900_000, 'x')])]);
  const file = {
    far: () => sendFile(admin, 'a.parquet', parquetOf(200)),
    within: () => upload(admin, parquetOf(5), 'a.parquet'),
  };

  it.each([
    ['heap to read a model', model, HEAP],
    ['heap for the offline extractor', textOf('a. '), HEAP],
    ['memory to parse an upload', file, PROCESS],
  ])('gives up, names the limit, and goes on: %s', tryBothSides);

  it('fails a training on too many pairs, and finishes the next', async () => {
    const error = expect.stringContaining(`more than ${PROCESS} MB of memory`);
    expect(await trained(admin, await labelsOf(300_000))).toMatchObject({ state: 'failed', error });
    expect(await trained(admin, await labelsOf(100))).toMatchObject({ state: 'finished', error: null });
  });
});
