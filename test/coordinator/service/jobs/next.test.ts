import { status } from '@grpc/grpc-js';
import { expect, test } from 'vitest';
import { afterSpending, noUsage, overspent } from '../../../../agent/policy/spending.js';
import { afterFailure } from '../../../../coordinator/service/jobs/turns/next.js';
import { siteError } from '../../../../coordinator/federation/client/site-error.js';

const TURN = { site: 'north', chunkRows: 64, failures: 0, failingMs: 0 };

/** An agent's own refusal of 64 enquiries, as the coordinator hears it. */
function refusalUnder(budgets) {
  const used = { ...noUsage(), enquiries: 64 };
  const { message } = overspent({ perDay: {}, ...budgets }, afterSpending(undefined, used, 0), used);
  return siteError({ code: status.RESOURCE_EXHAUSTED, details: message });
}

test("waits when a site's minute is spent, and ends when its day is", () => {
  expect(afterFailure(TURN, refusalUnder({ enquiriesPerMinute: 10 }), 1)).toMatchObject({
    next: { kind: 'go-on', waitingFor: expect.stringContaining('next minute') },
    isFinalForRow: false,
  });
  expect(afterFailure(TURN, refusalUnder({ perDay: { enquiries: 10 } }), 64).next).toMatchObject({
    kind: 'end',
    result: { status: 'incomplete', reason: expect.stringContaining('10 enquiries a day') },
  });
});

test('passes over a row that keeps running out of time, and gives up on a site that refuses every row', () => {
  const late = siteError({ code: status.DEADLINE_EXCEEDED, details: '' });
  const passedOver = [0, 1, 2, 3].map(
    (failures) => afterFailure({ ...TURN, failures }, late, 1).isFinalForRow,
  );
  expect(passedOver).toEqual([false, false, false, true]);

  const denied = siteError({ code: status.PERMISSION_DENIED, details: 'No' });
  expect(afterFailure(TURN, denied, 64)).toMatchObject({ next: { chunkRows: 1 }, isFinalForRow: false });
  expect(afterFailure({ ...TURN, failures: 19 }, denied, 1).next.kind).toBe('end');
});
