import { MatchtreeError } from '../runtime/errors.js';

/** The other side broke the protocol. */
export function malformed(problem: string): MatchtreeError {
  return new MatchtreeError('bad-input', `Malformed message: ${problem}.`);
}
