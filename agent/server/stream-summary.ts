import type { ErrorCode } from '../../core/runtime/errors.js';

/** One finished call, for logs and metrics. It holds nothing that a caller wrote. */
export interface StreamSummary {
  readonly call: 'describe' | 'enquire';
  readonly partner: string | undefined;
  readonly dataset: string | undefined;
  /** What the audit log calls it. */
  readonly reference: string;
  readonly enquiries: number;
  /** Of the protocol's messages. */
  readonly bytes: { readonly received: number; readonly sent: number };
  readonly seconds: number;
  readonly outcome: 'answered' | ErrorCode;
}
