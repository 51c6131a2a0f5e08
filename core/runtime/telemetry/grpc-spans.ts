import { Metadata } from '@grpc/grpc-js';
import { context, propagation, ROOT_CONTEXT, SpanKind, type SpanOptions } from '@opentelemetry/api';
import { inSpan } from './spans.js';

/** The one header that crosses between organisations. It holds random ids and a flag, and no text. */
const TRACE_PARENT = 'traceparent';

type Method = 'Describe' | 'Enquire';

/** Makes a call inside a span. The metadata that it is lent is empty unless tracing is on. */
export function inClientSpan<Result>(
  method: Method,
  call: (metadata: Metadata) => Promise<Result>,
): Promise<Result> {
  return inSpan(nameOf(method), optionsOf(method, SpanKind.CLIENT), () => {
    const headers: Record<string, string> = {};
    propagation.inject(context.active(), headers);
    const metadata = new Metadata();
    if (headers[TRACE_PARENT] !== undefined) {
      metadata.set(TRACE_PARENT, headers[TRACE_PARENT]);
    }
    return call(metadata);
  });
}

/** Answers a call inside a span, which continues the caller's trace if there is one. */
export function inServerSpan<Result>(
  method: Method,
  metadata: Metadata,
  answer: () => Promise<Result>,
): Promise<Result> {
  const parent = propagation.extract(ROOT_CONTEXT, { [TRACE_PARENT]: metadata.get(TRACE_PARENT) });
  return inSpan(nameOf(method), optionsOf(method, SpanKind.SERVER), answer, parent);
}

function nameOf(method: Method): string {
  return `matchtree.v1.AgentService/${method}`;
}

function optionsOf(method: Method, kind: SpanKind): SpanOptions {
  return { kind, attributes: { 'rpc.system.name': 'grpc', 'rpc.method': nameOf(method) } };
}
