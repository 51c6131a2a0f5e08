import { X509Certificate } from 'node:crypto';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Condition } from '../../../agent/operations/condition.js';
import { openOperationsPort } from '../../../agent/operations/port.js';
import { Authority } from '../../../core/runtime/certificates/authority.js';

const INDEX = {
  dataset: 'people',
  state: 'serving',
  rows: 100,
  unmappableRows: 3,
  pendingChanges: 0,
  lagSeconds: 0,
};
const STREAM = {
  call: 'enquire',
  partner: 'police',
  dataset: 'people',
  enquiries: 2,
  bytes: { received: 10, sent: 300 },
  seconds: 0.2,
  outcome: 'answered',
};

async function openPort() {
  const tls = await (await Authority.create('site', 20)).certifyAgent('localhost', 5);
  const settings = { datasets: [], policy: { partners: [] }, tls };
  const condition = new Condition({ settings, reload: () => settings });
  const port = await openOperationsPort('127.0.0.1:0', condition);
  onTestFinished(() => port.close());
  const get = async (path: string) => {
    const response = await fetch(port.url + path);
    return [response.status, await response.json()];
  };
  const scrape = async () => (await (await fetch(`${port.url}/metrics`)).text()).split('\n');
  return { tls, condition, port, get, scrape };
}

describe('the operations port', () => {
  it('is alive throughout, and ready only while the agent serves without a problem', async () => {
    const { condition, get } = await openPort();
    const unready = (cause: string) => [503, { ready: false, problems: [expect.stringContaining(cause)] }];
    expect(await get('/readyz')).toEqual(unready('starting'));

    const problems = [];
    condition.serving({ problems: () => problems });
    expect(await get('/readyz')).toEqual([200, { ready: true, problems: [] }]);
    problems.push('The audit log cannot be written.');
    expect(await get('/readyz')).toEqual(unready('audit log'));
    condition.stopping();
    expect(await get('/readyz')).toEqual(unready('stopping'));
    expect(await get('/healthz')).toEqual([200, { alive: true }]);
  });

  it('sums streams from one scrape to the next', async () => {
    const { port, scrape } = await openPort();
    port.metrics.count(STREAM);
    await scrape();
    port.metrics.count({ ...STREAM, enquiries: 1, seconds: 2, outcome: 'limit' });
    port.metrics.count({
      ...STREAM,
      partner: undefined,
      dataset: undefined,
      enquiries: 0,
      outcome: 'denied',
    });

    expect(await scrape()).toEqual(
      expect.arrayContaining([
        'matchtree_message_bytes_total{partner="police",direction="received"} 20',
        'matchtree_message_bytes_total{partner="police",direction="sent"} 600',
        'matchtree_enquiries_total{partner="police",dataset="people"} 3',
        'matchtree_refusals_total{partner="police",outcome="limit"} 1',
        'matchtree_refusals_total{partner="",outcome="denied"} 1',
        'matchtree_call_duration_seconds_bucket{call="enquire",le="0.1"} 0',
        'matchtree_call_duration_seconds_bucket{call="enquire",le="0.25"} 2',
        'matchtree_call_duration_seconds_bucket{call="enquire",le="2.5"} 3',
      ]),
    );
  });

  it("reports the worst of a dataset's indexes without their filters, and forgets a withdrawn dataset", async () => {
    const { tls, condition, scrape } = await openPort();
    const filtered = {
      rowFilter: 'city eq "Northfield"',
      state: 'faulty',
      rows: 7,
      pendingChanges: 4,
      lagSeconds: 9,
    };
    const indexes = [INDEX, { ...INDEX, ...filtered }];
    condition.serving({ problems: () => [], indexes: () => indexes });
    const expiry = (pem: string) => Date.parse(new X509Certificate(pem).validTo) / 1000;

    await scrape();
    const lines = await scrape();
    expect(lines).toEqual(
      expect.arrayContaining([
        'matchtree_ready 1',
        'matchtree_indexes{dataset="people",state="faulty"} 1',
        'matchtree_indexes{dataset="people",state="building"} 0',
        'matchtree_index_rows{dataset="people"} 100',
        'matchtree_index_unmappable_rows{dataset="people"} 3',
        'matchtree_index_pending_changes{dataset="people"} 4',
        'matchtree_index_lag_seconds{dataset="people"} 9',
        `matchtree_certificate_expiry_timestamp_seconds{certificate="agent"} ${expiry(tls.certificate)}`,
        `matchtree_certificate_expiry_timestamp_seconds{certificate="authority"} ${expiry(tls.trusted)}`,
      ]),
    );
    expect(lines.join()).not.toContain('Northfield');

    indexes.length = 0;
    expect((await scrape()).join()).not.toContain('people');
  });

  it('says how to mend an address that is taken or malformed', async () => {
    const { port, condition } = await openPort();
    await expect(openOperationsPort(new URL(port.url).host, condition)).rejects.toThrow(
      /EADDRINUSE.*--operations/,
    );
    await expect(openOperationsPort('9464', condition)).rejects.toThrow('Write HOST:PORT');
  });
});
