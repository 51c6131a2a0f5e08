import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { once } from 'node:events';
import { get } from 'node:http';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { runOnce } from 'graphile-worker';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { withEntitiesLocked } from '../../../coordinator/investigation/entities/lock.js';
import { saveTexts, textsByDigest } from '../../../coordinator/investigation/text/texts.js';
import { loggerInto } from '../../../coordinator/service/workers/crew.js';
import { QUEUE_SCHEMA, queueTurn, renewAndFreeLocks } from '../../../coordinator/store/queue.js';
import { createPool, withTransaction } from '../../../core/runtime/postgres.js';
import { startCoordinator } from '../../support/coordinator.js';
import { until } from '../../support/processes.js';

let coordinator, admin;
beforeAll(async () => {
  coordinator = await startCoordinator([], { jobWorkers: 0 });
  admin = await coordinator.user('administrator');
});
afterAll(() => coordinator?.stop());

function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  onTestFinished(() => open());
  return { open, opened };
}

/** The server's end of each request that begins from now on. */
function serverSockets() {
  const sockets = [];
  const note = ({ socket }) => sockets.push(socket);
  subscribe('http.server.request.start', note);
  onTestFinished(() => void unsubscribe('http.server.request.start', note));
  return sockets;
}

test("changes to entities wait for another coordinator's, and leave connections for other requests", async () => {
  const other = createPool(coordinator.databaseUrl, { connections: 1, waitMs: 60_000 });
  onTestFinished(() => other.end());
  const [held, done] = [gate(), gate()];
  const long = withEntitiesLocked(other, () => (held.open(), done.opened));
  await held.opened;

  let made = 0;
  const changes = Array.from({ length: 20 }, () => withEntitiesLocked(coordinator.pool, async () => made++));
  const waiters = `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'`;
  await until(async () => expect((await coordinator.pool.query(waiters)).rowCount).toBe(1));
  expect((await admin.request('GET', '/v1/users')).status).toBe(200);
  expect(made).toBe(0);

  done.open();
  await Promise.all([long, ...changes]);
  expect(made).toBe(20);
});

// It guards our use of graphile-worker's private tables against an upgrade.
test('a task whose lease is renewed stays with its worker, and one whose lease has run out goes to another', async () => {
  const { pool, log } = coordinator;
  const taken = [];
  const work = (then?) =>
    runOnce(
      { pgPool: pool, schema: QUEUE_SCHEMA, logger: loggerInto(log), noHandleSignals: true },
      { turn: (_, { job }) => (taken.push(job), then) },
    );
  const age = async () => {
    for (const table of ['_private_jobs', '_private_job_queues']) {
      await pool.query(`UPDATE ${QUEUE_SCHEMA}.${table} SET locked_at = locked_at - interval '1 minute'`);
    }
  };
  const stalled = gate();
  await withTransaction(pool, async (connection) => {
    await queueTurn(connection, { job: 'first', site: 'north', turn: 0 });
    await queueTurn(connection, { job: 'second', site: 'north', turn: 0 });
  });
  const first = work(stalled.opened);
  await until(() => expect(taken).toHaveLength(1));

  await age();
  await renewAndFreeLocks(pool, [taken[0].id]);
  await work();
  expect(taken).toHaveLength(1);

  await age();
  await renewAndFreeLocks(pool, []);
  await work();
  expect(taken.map(({ payload, attempts }) => `${payload.job} ${attempts}`)).toEqual([
    'first 1',
    'first 2',
    'second 1',
  ]);
  stalled.open();
  await first;
});

test('keeps half of a surrogate pair in a setting, and in a correction', async () => {
  const mergeRules = [{ name: 'cut \ud83d', when: 'true', automatic: false }];
  expect(await coordinator.shared.change({ mergeRules })).toMatchObject({ mergeRules });
  await coordinator.shared.change({ mergeRules: [] });

  const stored = {
    digest: 'd',
    text: 'Ann',
    extractor: 'e',
    dateOrder: null,
    mentions: [{ value: '\ud83d' }],
    dismissed: [],
  };
  await saveTexts(coordinator.pool, admin.id, [stored]);
  expect((await textsByDigest(coordinator.pool, admin.id, ['d'])).get('d')).toMatchObject(stored);
});

test('clients that stop reading their exports lose them in the end', async () => {
  await coordinator.pool
    .query(`CREATE VIEW reporting.long AS SELECT generate_series(1, 1e9::integer), repeat('x', 500);
    COMMENT ON VIEW reporting.long IS 'More than any buffer holds.'`);
  const sockets = serverSockets();
  const headers = { authorization: `Bearer ${admin.token}` };
  for (let place = 0; place < 3; place++) {
    const request = get(`${coordinator.url}/v1/exports/long?format=jsonl`, { headers, agent: false });
    onTestFinished(() => void request.destroy());
    await once(request, 'response');
  }
  const stalled = [...sockets];
  const another = async () => (await admin.request('GET', '/v1/exports/entities')).status;
  expect(await another()).toBe(429);

  // Minutes become milliseconds. No limit would stay none.
  stalled.forEach((socket) => socket.setTimeout((socket.timeout ?? 0) / 1000));
  await until(async () => expect(await another()).toBe(200));
});

test('a request that arrives as it stops gets a problem document', async () => {
  const stopping = await startCoordinator([], { jobWorkers: 0, database: { url: coordinator.databaseUrl } });
  const done = gate();
  stopping.work.add(done.opened);
  const port = Number(new URL(stopping.url).port);
  const socket = connect(port, '127.0.0.1');
  // The answer to the first shows that the start of the second has been read, so the connection is not idle.
  socket.write('GET /healthz HTTP/1.1\r\nHost: a\r\n\r\nGET /v1/users HTTP/1.1\r\n');
  await once(socket, 'readable');
  const stopped = stopping.stop();
  await until(() => expect(fetch(`${stopping.url}/healthz`)).rejects.toThrow());

  socket.write('Host: a\r\n\r\n');
  expect(await text(socket)).toMatch(/HTTP\/1.1 503.*application\/problem\+json.*"code":"unavailable"/s);
  done.open();
  await stopped;
});
