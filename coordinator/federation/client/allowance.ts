import { MatchtreeError } from '../../../core/runtime/errors.js';

/** A few bytes can claim any number of candidates, and a caller keeps each of them and each record in memory. */
export const ALLOWED = { candidates: 2_000_000, records: 10_000, bytes: 32 * 1024 * 1024 } as const;

type Measure = keyof typeof ALLOWED;

const WORDS: Readonly<Record<Measure, string>> = {
  candidates: 'candidates',
  records: 'records to report',
  bytes: 'bytes',
};

/** How much another organisation's agent may have us hold for one enquiry or batch, over all its datasets. */
export class Allowance {
  private readonly taken = { candidates: 0, records: 0, bytes: 0 };

  take(measure: Measure, amount: number): void {
    this.taken[measure] += amount;
    if (this.taken[measure] > ALLOWED[measure]) {
      throw new MatchtreeError(
        'limit',
        `The site's answer has more than ${ALLOWED[measure].toLocaleString('en')} ${WORDS[measure]}, which is ` +
          'the most that a coordinator takes. Give more attributes, or raise the threshold.',
      );
    }
  }
}
