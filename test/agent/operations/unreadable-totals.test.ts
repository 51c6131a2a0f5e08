import { expect, it, onTestFinished, vi } from 'vitest';
import { UnreadableTotals } from '../../../agent/operations/unreadable-totals.js';

it('logs unreadable values as one sum a minute for each attribute and problem', () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const lines = [];
  const totals = new UnreadableTotals({ warn: ({ attribute, values }) => lines.push([attribute, values]) });

  for (let row = 0; row < 1000; row++) {
    totals.add('born', 'is not a date');
  }
  totals.add('died', 'is not a date');
  expect(lines).toEqual([]);
  vi.advanceTimersByTime(60_000);
  totals.add('born', 'is not a date');
  vi.advanceTimersByTime(600_000);

  expect(lines).toEqual([
    ['born', 1000],
    ['died', 1],
    ['born', 1],
  ]);
});
