import type { Attributes, Meter } from '@opentelemetry/api';
import { groupBy } from '../../core/collections/group-by.js';
import { expiryOf } from '../../core/runtime/certificates/checks.js';
import { parseCertificates } from '../../core/runtime/certificates/pem.js';
import type { IndexStatus } from '../index/indexes.js';
import type { Condition } from './condition.js';

type Reading = readonly [value: number, labels: Attributes];

const INDEX_STATES: readonly IndexStatus['state'][] = ['building', 'serving', 'rebuilding', 'faulty'];

/** The metrics that are read when they are scraped, rather than counted as things happen. */
export function addGauges(meter: Meter, condition: Condition): void {
  const gauge = (name: string, description: string, read: () => Reading[]): void => {
    meter.createObservableGauge(name, { description }).addCallback((result) => {
      read().forEach(([value, labels]) => result.observe(value, labels));
    });
  };
  const datasets = (): [string, IndexStatus[]][] => [
    ...groupBy(condition.indexes(), ({ dataset }) => dataset),
  ];
  // A dataset has an index for each row filter. A filter holds values, so it cannot be a label.
  const greatest = (measure: (index: IndexStatus) => number) => (): Reading[] =>
    datasets().map(([dataset, indexes]) => [Math.max(...indexes.map(measure)), { dataset }]);

  gauge('matchtree_ready', '1 while /readyz answers 200', () => [
    [Number(condition.problems().length === 0), {}],
  ]);
  gauge('matchtree_indexes', 'Indexes in each state', () =>
    datasets().flatMap(([dataset, indexes]) =>
      INDEX_STATES.map((state): Reading => [
        indexes.filter((index) => index.state === state).length,
        { dataset, state },
      ]),
    ),
  );
  gauge(
    'matchtree_index_rows',
    'Records in the largest index',
    greatest(({ rows }) => rows),
  );
  gauge(
    'matchtree_index_unmappable_rows',
    'Rows left out because the mapping fails on them',
    greatest(({ unmappableRows }) => unmappableRows),
  );
  gauge(
    'matchtree_index_pending_changes',
    'Changes that wait to be indexed',
    greatest(({ pendingChanges }) => pendingChanges),
  );
  gauge(
    'matchtree_index_lag_seconds',
    'How far the index is behind its source',
    greatest(({ lagSeconds }) => lagSeconds),
  );
  gauge('matchtree_certificate_expiry_timestamp_seconds', 'When a certificate expires', () => {
    const { certificate, trusted } = condition.settings().tls;
    return [
      [firstExpiry(certificate), { certificate: 'agent' }],
      [firstExpiry(trusted), { certificate: 'authority' }],
    ];
  });
  gauge('process_resident_memory_bytes', 'Memory in use', () => [[process.memoryUsage.rss(), {}]]);
}

/** In seconds since the epoch. The text may hold a chain, or several authorities. */
function firstExpiry(pem: string): number {
  return Math.min(...parseCertificates(pem, '"tls"').map((one) => expiryOf(one).getTime() / 1000));
}
