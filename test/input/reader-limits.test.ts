import { afterAll, beforeEach, expect, it } from 'vitest';
import { CappedProcess } from './capped-process.js';
import { SCALE } from './fuzz.js';
import { copies } from './model-files.js';
import { READER_TRIALS } from './reader-trials.js';
import { naming, STATED } from './stated-limits.js';

const SLOW = [
  'decompressed data that is always allowed',
  'decompressed data, as a multiple of the stored size',
  'decompressed data in all',
];

let capped: CappedProcess;
beforeEach(() => {
  capped = capped?.isAlive ? capped : new CappedProcess();
});
afterAll(() => capped.stop());

it.each(Object.keys(READER_TRIALS).filter((what) => SCALE > 1 || !SLOW.includes(what)))(
  'takes the stated limit, and names it for one more and for twenty times as much: %s',
  async (what) => {
    const [reader, ...inputsOf] = READER_TRIALS[what];
    const { most } = STATED.get(what);
    for (const inputOf of inputsOf) {
      expect((await capped.read(reader, await inputOf(most))).refusal).toBeUndefined();
      for (const size of [most + 1, 20 * most]) {
        const { refusal } = await capped.read(reader, await inputOf(size));
        expect(refusal ?? 'It was taken.').toMatch(naming(most));
        expect(refusal.length).toBeLessThan(1000);
      }
    }
  },
);

it("keeps the stated values of one attribute in a file's row, and warns of any more", async () => {
  const { most } = STATED.get("values of one attribute in a file's row");
  const emails = (size: number) => copies(size, (index) => `a${index}@leeds.org`);
  for (const size of [most, most + 1, 2000 * most]) {
    const { value } = await capped.read(
      'records',
      JSON.stringify([{ email: emails(size) }, { email: emails(1) }]),
    );
    expect(value).toEqual({
      values: [[emails(most)], [emails(1)]],
      warnings: size > most ? [expect.stringMatching(naming(most))] : [],
    });
  }
});

it.each([
  ['lists nested 100,000 deep', `version: ${'['.repeat(100_000)}${']'.repeat(100_000)}`],
  [
    'aliases that expand to a billion values',
    Array.from(
      { length: 10 },
      (_, index) => `a${index + 1}: &a${index + 1} [${Array(10).fill(index === 0 ? 1 : `*a${index}`)}]`,
    ).join('\n'),
  ],
])('refuses YAML with %s', async (_, text) => {
  expect((await capped.read('model', text)).refusal).toMatch(/input:\d+: this is not valid YAML/);
});
