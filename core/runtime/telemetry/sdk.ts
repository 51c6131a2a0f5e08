import { W3CTraceContextPropagator } from '@opentelemetry/core';
import { defaultResource, envDetector, resourceFromAttributes } from '@opentelemetry/resources';
import { NodeSDK, type NodeSDKConfiguration } from '@opentelemetry/sdk-node';

/** Starts recording spans. Without `spanProcessors`, the OTEL_ variables choose the exporter. */
export function startSdk(
  serviceName: string,
  spanProcessors?: NodeSDKConfiguration['spanProcessors'],
): Pick<NodeSDK, 'shutdown'> {
  const sdk = new NodeSDK({
    resource: defaultResource().merge(resourceFromAttributes({ 'service.name': serviceName })),
    // The usual detectors record the command line, which for an enquiry holds its values.
    resourceDetectors: [envDetector],
    // Baggage would carry one organisation's text into another's telemetry.
    textMapPropagator: new W3CTraceContextPropagator(),
    spanProcessors,
    metricReaders: [],
    logRecordProcessors: [],
  });
  sdk.start();
  return sdk;
}
