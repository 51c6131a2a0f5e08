import {
  type Attributes,
  type Context,
  context,
  type Span,
  type SpanOptions,
  SpanStatusCode,
  trace,
} from '@opentelemetry/api';
import { systemCodeOf } from '../errors.js';

export function startSpan(name: string, options: SpanOptions, parent: Context = context.active()): Span {
  return trace.getTracer('matchtree').startSpan(name, options, parent);
}

/** Does the work inside a new span. Attributes are names and counts: never a value, an id or a purpose. */
export async function inSpan<Result>(
  name: string,
  options: SpanOptions,
  work: () => Promise<Result>,
  parent: Context = context.active(),
): Promise<Result> {
  const span = startSpan(name, options, parent);
  try {
    return await context.with(trace.setSpan(parent, span), work);
  } catch (error) {
    markFailed(span, systemCodeOf(error));
    throw error;
  } finally {
    span.end();
  }
}

/** Takes an error's code and not its message, which may quote a value. */
export function markFailed(span: Span, code = 'failure'): void {
  span.setAttribute('error.type', code).setStatus({ code: SpanStatusCode.ERROR });
}

/** Adds to the span of the work in progress, with the code of its failure if it has caught one. */
export function annotateSpan(attributes: Attributes, failure?: string): void {
  const span = trace.getActiveSpan()?.setAttributes(attributes);
  if (span !== undefined && failure !== undefined) {
    markFailed(span, failure);
  }
}

/** Undefined unless a span is being recorded. One that has ended may linger, in timers that were set during it. */
export function currentTraceId(): string | undefined {
  const span = trace.getActiveSpan();
  return span?.isRecording() === true ? span.spanContext().traceId : undefined;
}
