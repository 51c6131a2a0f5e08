import { afterAll, beforeEach, expect, it } from 'vitest';
import { CappedProcess } from './capped-process.js';
import { SCALE } from './fuzz.js';
import { READER_TRIALS } from './reader-trials.js';
import { naming, STATED } from './stated-limits.js';

const SLOW = ['decompressed data that is always allowed'];

let capped: CappedProcess;
beforeEach(() => {
  capped = capped?.isAlive ? capped : new CappedProcess();
});
afterAll(() => capped.stop());

it.each(Object.keys(READER_TRIALS).filter((what) => SCALE > 1 || !SLOW.includes(what)))(
  'takes the stated limit, and names it for one more and for twenty times as much: %s',
  async (what) => {
    const [reader, inputOf] = READER_TRIALS[what];
    const { most } = STATED.get(what);
    expect((await capped.read(reader, inputOf(most))).refusal).toBeUndefined();
    for (const size of [most + 1, 20 * most]) {
      const { refusal } = await capped.read(reader, inputOf(size));
      expect(refusal ?? 'It was taken.').toMatch(naming(most));
      expect(refusal.length).toBeLessThan(1000);
    }
  },
);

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
