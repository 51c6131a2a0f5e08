import type { Counter, Histogram } from '@opentelemetry/api';
import { PrometheusSerializer } from '@opentelemetry/exporter-prometheus';
import {
  AggregationTemporality,
  InstrumentType,
  MeterProvider,
  MetricReader,
} from '@opentelemetry/sdk-metrics';
import type { StreamSummary } from '../server/stream-summary.js';
import type { Condition } from './condition.js';
import { addGauges } from './gauges.js';

/** From one indexed lookup to a long batch. */
const SECONDS_BUCKETS = [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60, 300];

/** Collects when Prometheus asks, and sends nothing by itself. */
class ScrapeReader extends MetricReader {
  constructor() {
    super({
      // A cumulative gauge would go on reporting a dataset that is no longer published.
      aggregationTemporalitySelector: (type) =>
        type === InstrumentType.OBSERVABLE_GAUGE
          ? AggregationTemporality.DELTA
          : AggregationTemporality.CUMULATIVE,
    });
  }

  protected onForceFlush(): Promise<void> {
    return Promise.resolve();
  }

  protected onShutdown(): Promise<void> {
    return Promise.resolve();
  }
}

/** Every label is a word of ours or a name from agent.yaml, so the number of series is the administrator's choice. */
export class Metrics {
  private readonly reader = new ScrapeReader();
  private readonly bytes: Counter;
  private readonly enquiries: Counter;
  private readonly refusals: Counter;
  private readonly seconds: Histogram;

  constructor(condition: Condition) {
    const meter = new MeterProvider({ readers: [this.reader] }).getMeter('matchtree');
    this.bytes = meter.createCounter('matchtree_message_bytes', {
      description: 'Bytes of messages, without TLS and HTTP/2 framing',
    });
    this.enquiries = meter.createCounter('matchtree_enquiries', { description: 'Enquiries begun' });
    this.refusals = meter.createCounter('matchtree_refusals', {
      description: 'Calls that ended without their whole answer',
    });
    this.seconds = meter.createHistogram('matchtree_call_duration_seconds', {
      description: 'Time from the start of a call to its end, waits for the caller included',
      advice: { explicitBucketBoundaries: SECONDS_BUCKETS },
    });
    addGauges(meter, condition);
  }

  count({ call, partner = '', dataset = '', enquiries, bytes, seconds, outcome }: StreamSummary): void {
    this.bytes.add(bytes.received, { partner, direction: 'received' });
    this.bytes.add(bytes.sent, { partner, direction: 'sent' });
    this.seconds.record(seconds, { call });
    if (enquiries > 0) {
      this.enquiries.add(enquiries, { partner, dataset });
    }
    if (outcome !== 'answered') {
      this.refusals.add(1, { partner, outcome });
    }
  }

  /** In Prometheus's text format. */
  async scrape(): Promise<string> {
    const { resourceMetrics } = await this.reader.collect();
    const withoutTargetInfo = true;
    const withoutScopeInfo = true;
    const serializer = new PrometheusSerializer('', false, undefined, withoutTargetInfo, withoutScopeInfo);
    return serializer.serialize(resourceMetrics);
  }
}
