import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { maxHeaderSize, request } from 'node:http';
import { resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { format, resolveConfig } from 'prettier';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { createFolder } from '../../coordinator/federation/folder/create-folder.js';
import { createToken } from '../../coordinator/service/accounts/tokens.js';
import { createUser } from '../../coordinator/service/accounts/users.js';
import { startBareFederation } from '../support/federation.js';
import { until } from '../support/processes.js';
import { limitedFields, rowsOf } from './api-fields.js';
import { HEAP_MEGABYTES } from './capped-process.js';
import { SCALE } from './fuzz.js';
import { withFrequencies, withTrees } from './model-files.js';
import { naming, PAGE_PATH, STATED } from './stated-limits.js';

let bare, fields, token;

async function send(method: string, path: string, body?, headers = {}) {
  const response = await fetch(`http://${bare.address}${path}`, {
    method,
    redirect: 'manual',
    headers: {
      authorization: `Bearer ${token}`,
      ...(body && { 'content-type': 'application/json' }),
      ...headers,
    },
    body: typeof body === 'string' ? body : JSON.stringify(body),
  });
  return { status: response.status, text: await response.text() };
}

beforeAll(async () => {
  bare = await startBareFederation('');
  await createFolder(bare.path('desk'), 'desk');
  const flags = ['--listen', bare.address, '--database', bare.databaseUrl];
  const env = { NODE_OPTIONS: `--max-old-space-size=${HEAP_MEGABYTES}` };
  const { output } = await bare.serve(['coordinator', 'serve', 'desk', ...flags], env);
  await until(() => expect(output.stdout).toContain('The console is at'));
  const user = await createUser(bare.pool, {
    username: 'ida',
    name: 'Ida',
    role: 'administrator',
    status: 'active',
  });
  token = (await createToken(bare.pool, user.id, { name: 'test' })).secret;
  fields = limitedFields(JSON.parse((await send('GET', '/openapi.json')).text));
});
afterAll(() => bare?.stop());

it('has the limits of its fields on the page, which `vitest --update` rewrites', async () => {
  const page = readFileSync(PAGE_PATH, 'utf8').replace(
    /(\| +most \| fields.*\n.*\n)(\|.*\n)*/,
    (_, head) => head + rowsOf(fields),
  );
  const formatted = await format(page, { ...(await resolveConfig(PAGE_PATH)), filepath: PAGE_PATH });
  await expect(formatted).toMatchFileSnapshot(resolve(PAGE_PATH));
});

it.runIf(SCALE > 1)(
  'names the limit of a field that is ten times over it, and not of one that is at it',
  async () => {
    expect(fields.length).toBeGreaterThan(100);
    for (const { route, name, most, requestOf } of fields) {
      const fitsAddress = requestOf(10 * most)[1].length < maxHeaderSize;
      const within = await send(...requestOf(most));
      const far = await send(...requestOf(fitsAddress ? 10 * most : most + 1));
      const label = `${route} ${name}`;
      // The request means nothing, so the route may have other objections to it.
      expect.soft(within.status, label).not.toBe(500);
      expect.soft(within.text, label).not.toMatch(/must not have more|must be <=/);
      expect.soft(far.status, label).toBe(400);
      expect.soft(far.text, label).toMatch(naming(most));
    }
  },
);

it.each([
  ['a body', '/v1/enquiries', {}],
  ['a body with texts to read', '/v1/extractions', {}],
  ['a body with a model', '/v1/models', { name: 'padded', entity: 'thing', text: withTrees(1) }],
])('reads a body at the stated limit, and names it for a larger one: %s', async (what, path, body) => {
  const { most } = STATED.get(what);
  expect((await send('POST', path, JSON.stringify(body).padEnd(most))).status).toBeLessThanOrEqual(400);
  for (const size of [most + 1, 10 * most]) {
    expect(await announce(path, size)).toEqual({ status: 413, text: expect.stringMatching(naming(most)) });
  }
});

/** Sends the headers alone: the answer comes before the body, and would cut off a client that was still writing. */
async function announce(path: string, bytes: number) {
  const headers = {
    authorization: `Bearer ${token}`,
    'content-type': 'application/json',
    'content-length': bytes,
  };
  const sending = request(`http://${bare.address}${path}`, { method: 'POST', headers });
  sending.flushHeaders();
  const [response] = await once(sending, 'response');
  const answer = { status: response.statusCode, text: await text(response) };
  sending.destroy();
  return answer;
}

it('names a limit that is within one of several forms', async () => {
  const long = await send('POST', '/v1/enquiries', { values: { surname: ['a'.repeat(10_001)] } });
  expect(long.text).toMatch(/values.surname.0\W+must not have more than 10000 characters/);
  const costly = await send('POST', '/v1/models/trainings', { goal: { kind: 'precision', least: 95 } });
  expect(costly.text).toMatch(/goal.least\W+must be <= 1\./);
});

it('reads an address near the stated limit, and refuses a longer one', async () => {
  const { most } = STATED.get("a request's address and headers");
  expect((await send('GET', `/healthz?${'a'.repeat(most - 1000)}`)).status).toBe(200);
  expect((await send('GET', `/healthz?${'a'.repeat(most)}`)).status).toBe(431);
});

it('refuses a body that is nested 100,000 deep', async () => {
  const nested = '['.repeat(100_000) + ']'.repeat(100_000);
  expect((await send('POST', '/v1/enquiries', `{"values":{"surname":${nested}}}`)).status).toBe(400);
});

it('stores a large model, and gives the line of a mistake in one', async () => {
  const model = { name: 'large', entity: 'thing', text: withTrees(SCALE > 1 ? 100_000 : 5000) };
  const stored = await send('POST', '/v1/models', model);
  expect(stored.status).toBe(201);
  expect(JSON.parse(stored.text)).toMatchObject({ matcher: 'random-forest', thresholds: { match: 0.8 } });

  const wrong = await send('POST', '/v1/models', { ...model, text: `\n\n${withFrequencies(9000)}]` });
  expect(wrong).toEqual({ status: 400, text: expect.stringContaining('large:3: this is not valid YAML') });
});
