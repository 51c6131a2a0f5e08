import { context, propagation, SpanKind, SpanStatusCode, trace } from '@opentelemetry/api';
import { InMemorySpanExporter, type ReadableSpan, SimpleSpanProcessor } from '@opentelemetry/sdk-trace';
import { describe, expect, it, onTestFinished } from 'vitest';
import { inClientSpan } from '../../../core/runtime/telemetry/grpc-spans.js';
import { startSdk } from '../../../core/runtime/telemetry/sdk.js';
import { inSpan } from '../../../core/runtime/telemetry/spans.js';
import { isTracingConfigured } from '../../../core/runtime/telemetry/tracing.js';
import { testDatabase } from '../../support/site.js';
import { ADA, ask, PATIENTLY, smallSite } from '../../support/small-site.js';

const ENQUIRE = 'matchtree.v1.AgentService/Enquire';

function recordSpans() {
  const exporter = new InMemorySpanExporter();
  const sdk = startSdk('test', [new SimpleSpanProcessor({ exporter })]);
  onTestFinished(async () => {
    await sdk.shutdown();
    [trace, context, propagation].forEach((api) => api.disable());
  });
  return () => exporter.getFinishedSpans();
}

/** The names from the trace's root down to this span. */
function ancestry(span: ReadableSpan, spans: ReadableSpan[]) {
  const parent = spans.find((other) => other.spanContext().spanId === span.parentSpanContext?.spanId);
  return [...(parent === undefined ? [] : ancestry(parent, spans)), `${SpanKind[span.kind]} ${span.name}`];
}

const contentOf = (spans: ReadableSpan[]) =>
  JSON.stringify(
    spans.map((span) => [span.name, span.attributes, span.events, span.status, span.resource.attributes]),
  );

const headersOfACall = () => inClientSpan('Describe', async (metadata) => metadata.getMap());

describe('tracing', () => {
  it('follows an enquiry from the coordinator through gRPC to SQL, and records none of its values', async () => {
    const spans = recordSpans();
    const { client } = await smallSite();
    const answer = await ask(client, ADA, { purpose: 'case 114', investigator: 'Inspector Bucket' });
    expect(answer.matches.map(({ id }) => id)).toEqual(['1']);

    const served = () => spans().find(({ name, kind }) => name === ENQUIRE && kind === SpanKind.SERVER);
    await expect.poll(served, PATIENTLY).toBeDefined();
    expect(served().attributes).toMatchObject({
      'matchtree.partner': 'test partner',
      'matchtree.reference': answer.reference,
    });

    // Building the index and keeping it current have begun no traces of their own.
    expect(new Set(spans().map((span) => span.spanContext().traceId)).size).toBe(1);
    expect(spans().map((span) => ancestry(span, spans()))).toContainEqual([
      'INTERNAL enquiry',
      'INTERNAL ask site',
      `CLIENT ${ENQUIRE}`,
      `SERVER ${ENQUIRE}`,
      'CLIENT SELECT',
    ]);
    expect(contentOf(spans())).not.toMatch(/\bada\b|lovela|1815-|case 114|bucket|postgres:\/\//i);
  });

  it('records the code of a failed statement, and neither its text nor the message that quotes it', async () => {
    const spans = recordSpans();
    const { pool } = await testDatabase();
    await expect(inSpan('work', {}, () => pool.query("SELECT 'Lovelace'::integer"))).rejects.toThrow(
      'Lovelace',
    );

    expect(
      spans().map(({ name, status, attributes }) => [name, status.code, attributes['error.type']]),
    ).toEqual([
      ['SELECT', SpanStatusCode.ERROR, '22P02'],
      ['work', SpanStatusCode.ERROR, '22P02'],
    ]);
    expect(contentOf(spans())).not.toContain('Lovelace');
  });

  it('adds one header to a call while it is on, and none while it is off', async () => {
    expect(await headersOfACall()).toEqual({});
    recordSpans();
    expect(await headersOfACall()).toEqual({
      traceparent: expect.stringMatching(/^00-[\da-f]{32}-[\da-f]{16}-0[13]$/),
    });
  });

  const endpoint = 'http://127.0.0.1:4318';
  it.each([
    [{}, false],
    [{ OTEL_SERVICE_NAME: 'agent', OTEL_EXPORTER_OTLP_ENDPOINT: ' ' }, false],
    [{ OTEL_EXPORTER_OTLP_ENDPOINT: endpoint }, true],
    [{ OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: endpoint }, true],
    [{ OTEL_TRACES_EXPORTER: 'otlp' }, true],
    [{ OTEL_EXPORTER_OTLP_ENDPOINT: endpoint, OTEL_TRACES_EXPORTER: 'none' }, false],
    [{ OTEL_EXPORTER_OTLP_ENDPOINT: endpoint, OTEL_SDK_DISABLED: 'TRUE' }, false],
  ])('takes the environment %j to ask for it: %s', (environment, expected) => {
    expect(isTracingConfigured(environment)).toBe(expected);
  });
});
