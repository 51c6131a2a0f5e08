import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { directClient } from '../support/direct-client.js';
import { startSiteFolder } from '../support/federation.js';
import { until } from '../support/processes.js';

const ANY_PORT = '127.0.0.1:0';
const UNREADABLE = `UPDATE people SET birth_date = 'infinity' WHERE id IN ('q1', 'q2', 'q3')`;

/** Preloaded, it says at the end which of the packages that are loaded on demand were. */
const SPY = `process.on('exit', () => console.log(JSON.stringify(
  ['@opentelemetry/api/', '@opentelemetry/sdk-', '/fastify/'].filter((name) =>
    Object.keys(require.cache).some((path) => path.includes(name))))))`;

let site;
let partner;
beforeAll(async () => {
  site = await startSiteFolder({ days: 10 });
  partner = await site.join('partner');
  await site.set(['operations', 'shutdownGraceSeconds'], 600);
});
afterAll(() => site?.stop());

function serve(flags: string[] = [], env = {}) {
  const agent = site.start(['agent', 'serve', 'site', ...flags], env);
  const lines = (event: string) =>
    agent.output.stderr
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line))
      .filter((line) => line.event === event);
  const logged = (event: string) => until(() => lines(event)[0] ?? expect.fail(agent.output.stderr));
  const get = async (path: string) => {
    const response = await fetch((await logged('operations')).url + path);
    return { status: response.status, text: await response.text() };
  };
  return { ...agent, lines, logged, get };
}

async function openStream() {
  const client = directClient(partner.address);
  const stream = client.stream();
  stream.call.write({ open: { ...(await client.opening()), purpose: 'a test' } });
  await until(() => expect(stream.responses).toHaveLength(1));
  return stream;
}

async function startCollector() {
  const requests = [];
  const server = createServer(async (request, response) => {
    requests.push({ path: request.url, body: await json(request) });
    response.end('{}');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const env = {
    OTEL_EXPORTER_OTLP_ENDPOINT: `http://127.0.0.1:${server.address().port}`,
    OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json',
  };
  return { requests, env };
}

it('logs, counts and traces an enquiry without its values, and lets an open stream finish before it exits', async () => {
  const collector = await startCollector();
  await site.pool.query(UNREADABLE);
  const agent = serve([], { ...collector.env, MATCHTREE_AGENT_OPERATIONS: ANY_PORT });
  expect(await agent.logged('listening')).toMatchObject({
    level: 'info',
    site: 'site',
    address: site.address,
  });
  expect(await agent.logged('expiry')).toMatchObject({ level: 'warn', subject: 'agent certificate' });
  expect((await agent.get('/readyz')).status).toBe(200);

  const enquiry = ['given_name=Ann', 'surname=Lee', 'birth_date=1980-02-01', '--purpose', 'case 114'];
  const asked = await site.run(['enquire', 'partner', ...enquiry, '--json'], collector.env);
  expect(asked.status, asked.stderr).toBe(0);
  const [answer] = JSON.parse(asked.stdout).sites;
  expect(answer.matches).toMatchObject([{ id: 'p1' }]);
  await until(() => expect(agent.lines('stream')).toHaveLength(2));
  const line = agent.lines('stream')[1];
  expect(line).toMatchObject({
    partner: 'partner',
    dataset: 'people',
    outcome: 'answered',
    reference: answer.reference,
  });
  const metrics = (await agent.get('/metrics')).text;
  expect(metrics).toContain('matchtree_enquiries_total{partner="partner",dataset="people"} 1\n');
  expect(metrics).toContain('matchtree_index_rows{dataset="people"} 201\n');

  const stream = await openStream();
  void agent.stop();
  await agent.logged('stopping');
  expect(await agent.get('/readyz')).toEqual({ status: 503, text: expect.stringContaining('stopping') });
  stream.call.end();
  expect(await stream.ended).toMatchObject({ status: 'OK' });
  const { status, stdout, stderr } = await agent.ended;
  expect([status, stdout]).toEqual([0, '']);
  expect(agent.lines('unreadable')).toMatchObject([{ attribute: 'birth_date', values: 3 }]);

  expect(new Set(collector.requests.map(({ path }) => path))).toEqual(new Set(['/v1/traces']));
  const traced = collector.requests
    .flatMap(({ body }) => body.resourceSpans)
    .flatMap(({ resource, scopeSpans }) => {
      const service = resource.attributes.find(({ key }) => key === 'service.name').value.stringValue;
      const spans = scopeSpans
        .flatMap(({ spans }) => spans)
        .filter(({ traceId }) => traceId === line.traceId);
      return spans.map(({ name }) => `${service}: ${name}`);
    });
  expect(traced).toEqual(
    expect.arrayContaining([
      'matchtree-coordinator: matchtree enquire',
      'matchtree-agent: matchtree.v1.AgentService/Describe',
      'matchtree-agent: matchtree.v1.AgentService/Enquire',
      'matchtree-agent: SELECT',
    ]),
  );

  const everything = stderr + metrics + JSON.stringify(collector.requests);
  expect(everything).not.toMatch(/\b(ann|lee|leeds|p1|q1|infinity|1980-02-01|case 114)\b/i);
  expect(everything).not.toContain(new URL(site.databaseUrl).password);
  expect(everything).not.toContain(readFileSync(site.path('site', 'audit.key'), 'utf8').trim());
});

it('loads no SDK and no HTTP server unless asked to, and ends at once on a second signal', async () => {
  writeFileSync(site.path('spy.cjs'), SPY);
  const agent = serve([], { NODE_OPTIONS: '--require ./spy.cjs' });
  await agent.logged('listening');
  await openStream();
  void agent.stop();
  await agent.logged('stopping');

  const { status, stdout } = await agent.stop();
  expect(status).toBe(143);
  expect(JSON.parse(stdout)).toEqual(['@opentelemetry/api/']);
});

it('is alive but not ready during its first build, and stops without waiting for it', async () => {
  await site.pool.query('DROP SCHEMA matchtree CASCADE');
  const blocker = await site.pool.connect();
  onTestFinished(() => blocker.release(true));
  await blocker.query('BEGIN; LOCK TABLE people');

  const agent = serve(['--operations', ANY_PORT]);
  await until(async () => {
    const waiting = await site.pool.query(
      `SELECT FROM pg_locks WHERE relation = 'people'::regclass AND NOT granted`,
    );
    expect(waiting.rowCount).toBeGreaterThan(0);
  });
  expect((await agent.get('/healthz')).status).toBe(200);
  expect(await agent.get('/readyz')).toEqual({ status: 503, text: expect.stringContaining('building') });
  expect((await agent.get('/metrics')).text).toContain('matchtree_ready 0\n');

  expect((await agent.stop()).status).toBe(0);
  expect(agent.lines('listening')).toEqual([]);
});
