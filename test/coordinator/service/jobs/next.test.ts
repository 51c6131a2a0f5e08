import { status } from '@grpc/grpc-js';
import { expect, test } from 'vitest';
import { afterFailure } from '../../../../coordinator/service/jobs/turns/next.js';
import { siteError } from '../../../../coordinator/federation/client/site-error.js';
import { MatchtreeError } from '../../../../core/runtime/errors.js';

const TURN = { site: 'north', chunkRows: 64, failures: 0, failingMs: 0 };

const spent = (per) => new MatchtreeError('limit', 'The budget is spent.', { per });

test("waits when a site's minute is spent, and ends when its day is", () => {
  expect(afterFailure(TURN, spent('minute'), 1)).toMatchObject({
    next: { kind: 'go-on', waitingFor: expect.stringContaining('next minute') },
    isFinalForRow: false,
  });
  expect(afterFailure(TURN, spent('day'), 64).next).toMatchObject({
    kind: 'end',
    result: { status: 'incomplete', reason: 'The budget is spent.' },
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
