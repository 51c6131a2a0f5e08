import { expect, test } from 'vitest';
import { CONNECTION_SLACK, judgeFlatness, MEMORY_SLACK } from './flatness.js';

/** Ten minutes, by the second. */
const series = (at: (second: number) => number) => Array.from({ length: 600 }, (_, second) => at(second));

test.each([
  ['warming up, then a sawtooth', true, MEMORY_SLACK, (s) => Math.min(200, 100 + s) + (s % 30)],
  ['4 MB more each minute', false, MEMORY_SLACK, (s) => 150 + s / 15],
  ['bursts of connections', true, CONNECTION_SLACK, (s) => (s % 20 < 5 ? 14 : 6)],
  ['one more connection each minute', false, CONNECTION_SLACK, (s) => 6 + Math.floor(s / 60)],
])('takes %s for flat: %s', (_, isFlat, slack, at) => {
  expect(judgeFlatness(series(at), slack)).toMatchObject({ isFlat });
});
