import { messageOf } from '../errors.js';
import { inSpan } from './spans.js';

/**
 * Runs a command's work, exporting its spans if the standard OTEL_ variables say where to. If they do not, the SDK is
 * not loaded, and spans cost next to nothing.
 */
export async function withTracing<Result>(serviceName: string, work: () => Promise<Result>): Promise<Result> {
  if (!isTracingConfigured(process.env)) {
    return work();
  }
  const { startSdk } = await import('./sdk.js');
  const sdk = startSdk(serviceName);
  try {
    return await work();
  } finally {
    // A collector that is down must not turn an answer into a failure.
    await sdk.shutdown().catch((error: unknown) => {
      process.stderr.write(
        `matchtree: traces were not exported: ${messageOf(error)}. Check the OTEL_EXPORTER_OTLP_ variables.\n`,
      );
    });
  }
}

/** Makes one trace of all that a coordinator's command does. */
export function traceCommand<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
  return withTracing('matchtree-coordinator', () => inSpan(name, {}, work));
}

/** Left to itself, the SDK would send to localhost when told nothing. */
export function isTracingConfigured(environment: NodeJS.ProcessEnv): boolean {
  const read = (name: string): string => environment[name]?.trim().toLowerCase() ?? '';
  if (read('OTEL_SDK_DISABLED') === 'true' || read('OTEL_TRACES_EXPORTER') === 'none') {
    return false;
  }
  return ['OTEL_TRACES_EXPORTER', 'OTEL_EXPORTER_OTLP_ENDPOINT', 'OTEL_EXPORTER_OTLP_TRACES_ENDPOINT'].some(
    (name) => read(name) !== '',
  );
}
