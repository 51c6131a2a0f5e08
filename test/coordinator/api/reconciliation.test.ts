import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { readLog } from '../../../agent/audit/read-log.js';
import { readQuery } from '../../../coordinator/service/reconciliation/read-query.js';
import { LABELLED_BUILT_IN_ENTITIES } from '../../../core/entities/built-in.js';
import { findFreePort } from '../../../core/runtime/embedded-postgres/free-port.js';
import { joined, startCoordinator } from '../../support/coordinator.js';
import { PEOPLE, startFederation } from '../../support/federation.js';
import { until } from '../../support/processes.js';

const FORM = { 'content-type': 'application/x-www-form-urlencoded' };
const PASSWORD = 'a long walk by the canal';

/** The site withholds a record that more than three rows resemble. */
const OTHERS = `
  INSERT INTO people VALUES ('a/1', 'Bo', 'Tanaka', '1971-05-06'), ('a/2', 'Bo', 'Tanaka', '1971-05-06');
  INSERT INTO people SELECT 'w' || n, 'Uma', 'Okafor', '1962-07-08' FROM generate_series(1, 4) AS n`;

const born = (query: string, date: unknown) => ({ query, properties: [{ pid: 'birth_date', v: date }] });
const ANN = born('Dr Ann Lee', '1980-02-01');

/** Holds a value to one of the specification's own schemas too, if a folder of them is named. */
const conforming = (() => {
  const folder = process.env.MATCHTREE_RECONCILIATION_SCHEMAS;
  if (folder === undefined) {
    return (_, value) => value;
  }
  const ajv = new Ajv({ strict: false, validateSchema: false });
  // A manifest's "authentication" refers to Swagger's schema. Ours has none, and with this it may have none.
  ajv.addSchema(
    { definitions: { securityDefinitions: { additionalProperties: { not: {} } } } },
    'http://swagger.io/v2/schema.json',
  );
  readdirSync(folder).forEach((name) =>
    ajv.addSchema(JSON.parse(readFileSync(join(folder, name), 'utf8')), name),
  );
  return (name: string, value) => {
    expect(ajv.validate(`${name}.json`, value), `${name}: ${ajv.errorsText()}`).toBe(true);
    return value;
  };
})();

let federation, coordinator, ida, client;
beforeAll(async () => {
  federation = await startFederation({ sql: `${PEOPLE}; ${OTHERS}` });
  const { address } = federation.partner;
  const down = { ...address, address: `127.0.0.1:${await findFreePort()}` };
  coordinator = await startCoordinator([joined(address), joined(down, 'down')]);
  await coordinator.federation.check(coordinator.federation.sites, 0);
  ida = await coordinator.user('investigator', 'ida', PASSWORD);
  client = coordinator.stranger;
});
afterAll(async () => {
  await coordinator?.stop();
  await federation?.stop();
});

const address = (more = 'purpose=case+4&sites=site', entity = 'person') =>
  `/v1/reconcile/${entity}?token=${ida.token}&${more}`;
const formOf = (queries) =>
  `queries=${encodeURIComponent(typeof queries === 'string' ? queries : JSON.stringify(queries))}`;
const send = (queries, to = address()) => client.request('POST', to, formOf(queries), FORM);
const spent = async (site: string) => (await ida.get(`/v1/ledger?by=none&site=${site}`)).items[0];

async function reconcile(queries) {
  const results = await client.post(
    address(),
    formOf(conforming('reconciliation-query-batch', queries)),
    FORM,
  );
  expect(Object.keys(results)).toEqual(Object.keys(queries));
  return conforming('reconciliation-result-batch', results);
}

test('the manifest leads a client that can send no header to the suggest services', async () => {
  const { suggest, ...manifest } = conforming('manifest', await client.get(address()));
  expect(manifest).toEqual({
    versions: ['0.2'],
    name: 'Matchtree: person / site / case 4',
    identifierSpace: `${coordinator.url}/v1/sites/`,
    schemaSpace: `${coordinator.url}/v1/entity-types#person`,
    defaultTypes: [{ id: 'person', name: 'person' }],
    batchSize: 32,
  });

  // As OpenRefine does: the two parts are joined as text, and its box adds settings that mean nothing to us.
  const suggested = async (kind: string, schema: string, query: string) => {
    const url = `${suggest[kind].service_url}${suggest[kind].service_path}&${query}&spell=always&key=`;
    const { result } = conforming(schema, await client.get(url.replace(coordinator.url, '')));
    return result.map(({ id }) => id);
  };
  const properties = (query) => suggested('property', 'suggest-properties-response', query);
  expect(await properties('prefix=Birth+d')).toEqual(['birth_date']);
  expect(await properties('prefix=name')).toEqual(['surname', 'given_name']);
  expect(await properties('prefix=name&cursor=1')).toEqual(['given_name']);
  expect(await suggested('type', 'suggest-types-response', 'prefix=pe')).toEqual(['person']);
  expect(await suggested('type', 'suggest-types-response', 'prefix=ship')).toEqual([]);
});

test('only a lone match is certain, and only "no match" has no candidate', async () => {
  const before = await spent('site');
  const { ann, twice, cut, hidden, nobody, blank } = await reconcile({
    ann: { ...ANN, type: 'person', type_strict: 'should' },
    twice: born('Tanaka, Bo', 19710506),
    cut: { ...born('Bo Tanaka', '1971-05-06'), limit: 1 },
    hidden: born('Uma Okafor', '1962-07-08'),
    nobody: born('Zed Quixote', '1999-09-09'),
    blank: { query: 'unknown' },
  });
  expect((await spent('site')).enquiries - before.enquiries).toBe(6);

  const values = { given_name: 'Ann', surname: 'Lee', birth_date: '1980-02-01' };
  const enquiry = await ida.post('/v1/enquiries', { values, purpose: 'to compare', sites: ['site'] });
  const [{ probability, reasons }] = enquiry.sites[0].matches;
  expect(ann.result).toEqual([
    {
      ...{ id: 'site/people/p1', name: 'Ann Lee, born 1980-02-01 (site)', score: 100 * probability },
      description: 'match in people at site, by version 1 of default-person',
      ...{ type: [{ id: 'person', name: 'person' }], match: true },
      features: reasons.map(({ comparison, weight }) => ({ id: comparison, value: weight })),
    },
  ]);
  expect(twice.result).toMatchObject([
    { id: 'site/people/a%2F1', match: false, description: expect.stringMatching(/^match/) },
    { id: 'site/people/a%2F2', match: false },
  ]);
  expect(cut.result).toEqual([twice.result[0]]);
  expect(hidden.result).toMatchObject(Array(4).fill({ name: 'Withheld record (site)', match: false }));
  expect(new Set(hidden.result.map(({ id }) => id)).size).toBe(4);
  expect(nobody.result).toEqual([]);
  expect(blank.result).toMatchObject([
    { name: expect.stringMatching(/^Too little/), score: 0, match: false },
  ]);

  expect(await client.get(`${address()}&${formOf({ ann: ANN })}`)).toEqual({ ann });
  await until(async () => {
    const entries = [];
    await readLog(federation.databaseUrl, ({ text }) => void entries.push(JSON.parse(text)));
    expect(entries).toContainEqual(expect.objectContaining({ investigator: 'ida (Ida)', purpose: 'case 4' }));
  });
  expect(coordinator.logged.join()).not.toMatch(new RegExp(`${ida.token}|Tanaka|case.4`));
});

test('a name and each kind of property value become the values of an enquiry', () => {
  const read = (entity, query) => readQuery(LABELLED_BUILT_IN_ENTITIES.get(entity), 'q', query, undefined);
  const properties = [
    { pid: 'surname', v: 'Park' },
    { pid: 'city', v: ['Hull', { id: 'Q39121', name: 'Leeds' }, { id: 'York' }, ' '] },
    { pid: 'postcode', v: 10115 },
  ];
  expect(read('person', { query: 'Ann van Lee', properties })).toEqual({
    ...{ given_name: ['Ann'], surname: ['van Lee', 'Park'] },
    ...{ city: ['Hull', 'Leeds', 'York'], postcode: ['10115'] },
  });
  expect(read('person', { query: 'James', properties: [{ pid: 'given_name', v: 'Ann' }] })).toEqual({
    given_name: ['Ann'],
    surname: ['James'],
  });
  expect(read('organisation', { query: 'Lee and Park Ltd' })).toEqual({ name: ['Lee and Park Ltd'] });
});

test('a site that is down fails the batch, and what the others cost is still in the ledger', async () => {
  const before = await spent('site');
  const { status, body } = await send({ ann: ANN }, address('purpose=case+4'));
  expect([status, body.code]).toEqual([503, 'incomplete']);
  expect(body.detail).toMatch(/^The answer from down is incomplete/);
  expect((await spent('site')).enquiries).toBe(before.enquiries + 1);
  expect(await spent('down')).toMatchObject({ enquiries: 1, incomplete: 1 });
});

test('a batch that cannot be answered as it stands is refused, and never given no candidates', async () => {
  const before = await spent('site');
  const tooMany = Object.fromEntries(Array.from({ length: 33 }, (_, index) => [`q${index}`, ANN]));
  for (const [queries, detail, to] of [
    ['{"q0":', /not valid JSON/],
    [{ q0: ANN, q1: born('Ann Lee', '1980-02-31') }, /^Query "q1": .*"birth_date"/],
    [{ q0: { properties: [{ pid: 'surnam', v: 'Lee' }] } }, /Did you mean "surname"/],
    [{ q0: { properties: [{ pid: 'national_id', v: 2 ** 60 }] } }, /Send it as text/],
    [{ q0: { ...ANN, type: ['organisation'] } }, /only the type "person"/],
    [{ q0: { ...ANN, limit: 0 } }, /"queries.q0.limit"/],
    [{ q0: {} }, /neither "query" nor "properties"/],
    [tooMany, /32/],
    [{ q0: ANN }, /"purpose" is required/, address('sites=site')],
    [{ q0: ANN }, /Did you mean "sites"/, address('site=site')],
    [{ q0: { query: 'Acme' } }, /None of these sites publishes/, address(undefined, 'organisation')],
  ]) {
    const { status, body } = await send(queries, to);
    expect([status, body.detail]).toEqual([400, expect.stringMatching(detail)]);
  }
  expect((await spent('site')).enquiries).toBe(before.enquiries);
});

test("these routes alone take another origin's forms and a token in the address, and they take no cookie", async () => {
  const login = await client.request('POST', '/v1/auth/login', { username: 'ida', password: PASSWORD });
  const cookie = login.headers
    .getSetCookie()
    .map((one) => one.split(';')[0])
    .join('; ');
  const browser = coordinator.clientFor({ cookie });
  const seen = async (reply) => {
    const { status, headers } = await reply;
    return [status, headers.get('access-control-allow-origin')];
  };
  const bare = '/v1/reconcile/person?purpose=forged&sites=site';

  expect(await seen(browser.request('GET', '/v1/ledger'))).toEqual([200, null]);
  expect(await seen(browser.request('GET', `${bare}&${formOf({ ann: ANN })}`))).toEqual([401, '*']);
  expect(await seen(browser.request('GET', `${bare}&token=`))).toEqual([401, '*']);
  expect(await seen(browser.request('GET', '/v1/reconcile/person/suggest/type'))).toEqual([401, '*']);
  expect(await seen(ida.request('GET', bare))).toEqual([200, '*']);
  expect(await seen(client.request('OPTIONS', address()))).toEqual([204, '*']);
  expect(await seen(client.request('GET', `/v1/ledger?token=${ida.token}`))).toEqual([401, null]);
  expect(await seen(ida.request('POST', '/v1/enquiries', 'purpose=x', FORM))).toEqual([415, null]);
});
