import { parse } from 'csv-parse/sync';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { noCost } from '../../../coordinator/federation/site.js';
import { joined, startCoordinator } from '../../support/coordinator.js';
import { ANN, startFederation } from '../../support/federation.js';
import { until } from '../../support/processes.js';
import { startRelay } from '../../support/relay.js';

/** More than the frames that end one stream, and far less than any enquiry. */
const MOST_UNCHARGED = 300;

let federation, relay, coordinator, admin, ida, rae;
beforeAll(async () => {
  federation = await startFederation();
  relay = await startRelay(Number(federation.address.split(':')[1]));
  coordinator = await startCoordinator([joined({ ...federation.partner.address, address: relay.address })]);
  // The check at start-up is then over, so that all the rest takes turns on its connection.
  await coordinator.federation.check(coordinator.federation.sites, 0);
  admin = await coordinator.user('administrator');
  [ida, rae] = [await coordinator.user('investigator', 'ida'), await coordinator.user('reviewer', '=rae')];

  await coordinator.pool.query(
    `INSERT INTO coordinator.ledger
     SELECT at::timestamptz, owner::uuid, site, n, 2 * n, 3 * n, 4 * n, 5000000000 * n, 6 * n, 7 * n, 8 * n, '{}',
       9 * n, 10 * n, 11 * n, 12 * n
     FROM (VALUES
       ('2020-03-01 00:00Z', $1, 'north', 1), ('2020-03-02 00:59:59+01', $1, 'north', 2),
       ('2020-03-01 12:00Z', $2, 'north', 4), ('2020-03-01 12:00Z', NULL, 'north', 8),
       ('2020-03-01 12:00Z', $1, 'south', 16), ('2020-03-01 23:00-01', $1, 'north', 32)
     ) AS line (at, owner, site, n)`,
    [ida.id, rae.id],
  );
});
afterAll(async () => {
  await coordinator?.stop();
  await relay?.close();
  await federation?.stop();
});

/** Of March 2020, read one line to a page. */
async function lines(user, query = '', to = '2020-03-31') {
  const found = [];
  for (let after = ''; after !== null;) {
    const { items, next } = await user.get(`/v1/ledger?limit=1&to=${to}&${query}${after}`);
    found.push(...items.map(({ day, site, user, enquiries }) => `${day} ${site} ${user} ${enquiries}`));
    after = next && `&after=${next}`;
  }
  return found;
}

test("its wire bytes are a counting relay's, but for the end of the last stream", async () => {
  for (const user of [ida, rae, ida]) {
    await user.post('/v1/enquiries', { values: ANN, purpose: 'case 3' });
  }
  const { items } = await admin.get('/v1/ledger?site=site&by=user');
  expect(items.map(({ user, enquiries }) => [user, enquiries])).toEqual([
    [null, 0],
    ['=rae', 1],
    ['ida', 2],
  ]);

  const [{ bytes }] = (await admin.get('/v1/ledger?site=site&by=none')).items;
  const rest = noCost();
  await until(async () => {
    // Borrowing the connection charges the borrower with whatever has crossed it since.
    await coordinator.federation.sites[0].withClient(Infinity, rest, (client) => client.streamsEnded());
    expect(relay.bytes).toEqual({
      sent: bytes.sent + rest.bytes.sent,
      received: bytes.received + rest.bytes.received,
    });
  });
  expect(rest.bytes.sent + rest.bytes.received).toBeLessThan(MOST_UNCHARGED);
});

test('lines are grouped by any of the day in UTC, the site and the user', async () => {
  expect(await lines(admin)).toEqual([
    '2020-03-02 north ida 32',
    '2020-03-01 north null 8',
    '2020-03-01 north =rae 4',
    '2020-03-01 north ida 3',
    '2020-03-01 south ida 16',
  ]);
  expect(await lines(admin, 'by=day')).toEqual(['2020-03-02 null null 32', '2020-03-01 null null 31']);
  expect(await lines(admin, 'by=user,site&user=ida')).toEqual(['null north ida 35', 'null south ida 16']);
  expect(await lines(admin, 'by=none&from=2020-03-02')).toEqual(['null null null 32']);
  expect(await lines(admin, 'by=none&site=north', '2020-03-01')).toEqual(['null null null 15']);
  expect(await lines(admin, 'by=none', '2020-02-29')).toEqual(['null null null 0']);

  for (const query of ['after=7', 'from=2020-02-30', 'to=0000-01-01', 'from=2020-03-02&to=2020-03-01']) {
    expect((await admin.request('GET', `/v1/ledger?${query}`)).status, query).toBe(400);
  }
});

test('only an administrator sees the lines of others, in a page or in the table', async () => {
  expect(await lines(ida, 'by=user&user=ida')).toEqual(['null null ida 51']);
  expect((await rae.request('GET', '/v1/ledger?user=ida')).status).toBe(403);
  expect((await rae.get('/v1/ledger?to=2020-03-31')).items).toEqual([
    {
      ...{ day: '2020-03-01', site: 'north', user: '=rae', enquiries: 4, incomplete: 8, roundTrips: 12 },
      ...{ scans: 16, bytes: { sent: 20e9, received: 24 }, messageBytes: { sent: 28, received: 32 } },
      disclosed: { values: 36, valuesOfNonMatches: 40, answers: 44, enquiryValues: 48 },
    },
  ]);
  expect(await rae.get('/v1/ledger.csv?to=2020-03-31&by=user,day')).toBe(
    'day,user,enquiries,incomplete,round_trips,scans,sent,received,message_sent,message_received,' +
      'values_disclosed,values_of_non_matches,answers,enquiry_values\n' +
      "2020-03-01,'=rae,4,8,12,16,20000000000,24,28,32,36,40,44,48\n",
  );
});

test('a new line moves no page, and a long table has each line once', async () => {
  const add = (days: string) =>
    coordinator.pool.query(`INSERT INTO coordinator.ledger
      SELECT timestamptz '1990-01-01 12:00Z' + n * interval '1 day', NULL, 'old', 1, 0, 0, 0, 0, 0, 0, 0, '{}', 0, 0, 0, 0
      FROM generate_series(${days}) AS n`);
  await add('0, 5099');
  const first = await admin.get('/v1/ledger?site=old&limit=2');
  await add('5100, 5100');
  const second = await admin.get(`/v1/ledger?site=old&limit=2&after=${first.next}`);
  const dayOf = (n: number) => new Date(Date.UTC(1990, 0, 1 + n)).toISOString().slice(0, 10);
  expect([...first.items, ...second.items].map(({ day }) => day)).toEqual(
    [5099, 5098, 5097, 5096].map(dayOf),
  );

  const days = parse(await admin.get('/v1/ledger.csv?site=old'), { columns: true }).map(({ day }) => day);
  expect([days.length, new Set(days).size, days.at(-1)]).toEqual([5101, 5101, '1990-01-01']);
});
