import { systemCodeOf } from '../../../core/runtime/errors.js';

/**
 * While we wait for a lock on the organisation's table, its writes queue behind us. So the wait is short, and
 * we try again later. It is also under the usual `deadlock_timeout`, so in a deadlock it is we who give way.
 */
export const WAIT_BRIEFLY = `SET LOCAL lock_timeout = '100ms'`;

const LOCK_NOT_AVAILABLE = '55P03';
const DEADLOCK_DETECTED = '40P01';

export function isBusy(error: unknown): boolean {
  const code = systemCodeOf(error);
  return code === LOCK_NOT_AVAILABLE || code === DEADLOCK_DETECTED;
}
