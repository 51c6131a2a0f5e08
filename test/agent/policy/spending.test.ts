import { expect, it } from 'vitest';
import { afterSpending, noUsage } from '../../../agent/policy/spending.js';

const used = { ...noUsage(), enquiries: 2, reveals: 3 };
const spend = (...times: string[]) =>
  times.reduce((before, time) => afterSpending(before, used, Date.parse(time)), undefined);

it('starts the rate afresh each minute, and the rest at midnight UTC', () => {
  const evening = ['2026-03-01T23:58:10Z', '2026-03-01T23:59:00Z', '2026-03-01T23:59:59Z'];

  expect(spend(...evening)).toMatchObject({ enquiriesInMinute: 4, inDay: { enquiries: 6, reveals: 9 } });
  expect(spend(...evening, '2026-03-02T00:00:00Z')).toMatchObject({ enquiriesInMinute: 2, inDay: used });
});

it('does not start afresh for a replica whose clock is behind', () => {
  expect(spend('2026-03-02T00:00:01Z', '2026-03-01T23:59:58Z', '2026-03-02T00:00:02Z')).toMatchObject({
    enquiriesInMinute: 6,
    inDay: { reveals: 9 },
  });
});
