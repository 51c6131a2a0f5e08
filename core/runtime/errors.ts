/**
 * What went wrong, in terms that hold on every surface. Only the edges turn a code into an exit status or
 * a gRPC status.
 */
export type ErrorCode =
  /** The user's command, file or request is wrong, and the message says how to mend it. */
  | 'bad-input'
  /** A well-formed request that the other side will not or cannot serve as asked. */
  | 'refused'
  /** The site's policy does not allow it. */
  | 'denied'
  /** A stated limit was reached. */
  | 'limit'
  /** A site or database could not be reached, or stopped answering. */
  | 'unavailable'
  /** A site's part of the answer is missing. */
  | 'incomplete'
  | 'failure';

/** What a limit is counted over. That of an enquiry would be reached again; the others start afresh by the clock. */
export type LimitSpan = 'enquiry' | 'minute' | 'day';

/** The one error class. Its message names the place, the cause and the remedy. */
export class MatchtreeError extends Error {
  override readonly name = 'MatchtreeError';
  /** Only for a limit, and not for every one. */
  readonly per: LimitSpan | undefined;

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions & { readonly per?: LimitSpan | undefined },
  ) {
    super(message, options);
    this.per = options?.per;
  }
}

export function badInput(message: string, cause?: unknown): MatchtreeError {
  return new MatchtreeError('bad-input', message, { cause });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` that Node gives a system error (`ENOENT`) and that pg gives a server error (`42P01`). */
export function systemCodeOf(error: unknown): string | undefined {
  if (error instanceof Error && 'code' in error && typeof error.code === 'string') {
    return error.code;
  }
  return undefined;
}
