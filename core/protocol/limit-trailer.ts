// One status serves for every limit. A trailer says whether, and when, it is worth asking again.
import { Metadata } from '@grpc/grpc-js';
import type { LimitSpan } from '../runtime/errors.js';

const KEY = 'matchtree-limit-per';
const SPANS: readonly LimitSpan[] = ['enquiry', 'minute', 'day'];

export function packLimitSpan(per: LimitSpan | undefined): Metadata {
  const trailers = new Metadata();
  if (per !== undefined) {
    trailers.set(KEY, per);
  }
  return trailers;
}

/** A value that a later release has added counts as none. */
export function unpackLimitSpan(trailers: Metadata): LimitSpan | undefined {
  const [value] = trailers.get(KEY);
  return SPANS.find((span) => span === value);
}
