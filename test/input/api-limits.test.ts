import { readFileSync } from 'node:fs';
import { maxHeaderSize } from 'node:http';
import { resolve } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { announce, refusalPast, startCappedCoordinator } from './api-coordinator.js';
import { limitedFields, rowsOf } from './api-fields.js';
import { SCALE } from './fuzz.js';
import { copies, withFrequencies, withTrees } from './model-files.js';
import { naming, PAGE_PATH, STATED } from './stated-limits.js';

let coordinator, fields;

async function send(method: string, path: string, body?, headers = {}) {
  const response = await fetch(coordinator.url + path, {
    method,
    redirect: 'manual',
    headers: {
      authorization: `Bearer ${coordinator.admin.token}`,
      ...(body && { 'content-type': 'application/json' }),
      ...headers,
    },
    body: typeof body === 'string' ? body : JSON.stringify(body),
  });
  return { status: response.status, text: await response.text() };
}

beforeAll(async () => {
  coordinator = await startCappedCoordinator();
  fields = limitedFields(JSON.parse((await send('GET', '/openapi.json')).text));
});
afterAll(() => coordinator?.stop());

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
    expect(await announce(coordinator, path, size)).toMatchObject(refusalPast(what));
  }
});

it.runIf(SCALE > 1)('reads texts of the stated length offline, and names it for longer ones', async () => {
  const what = 'characters in all the texts of a request';
  const { most } = STATED.get(what);
  const sentence =
    'The witness said that she had seen Ann Lee leave the building shortly before noon, alone and on foot. ';
  const extract = (characters) =>
    coordinator.admin.request('POST', '/v1/extractions', {
      rows: copies(100, (index) => ({
        key: `${index}`,
        text: `${index}. `.padEnd(characters / 100, sentence),
      })),
    });
  const mentions = expect.arrayContaining([expect.objectContaining({ text: 'Ann Lee' })]);
  expect(await extract(most)).toMatchObject({
    status: 200,
    body: { items: copies(100, () => ({ mentions })) },
  });
  expect(await extract(10 * most)).toMatchObject(refusalPast(what));
});

it('names a limit that is within one of several forms', async () => {
  const long = await send('POST', '/v1/enquiries', { values: { surname: ['a'.repeat(10_001)] } });
  expect(long.text).toMatch(/values.surname.0\W+must not have more than 10000 characters/);
  const costly = await send('POST', '/v1/models/trainings', { goal: { kind: 'precision', least: 95 } });
  expect(costly.text).toMatch(/goal.least\W+must be <= 1\./);
});

it('reads an address near the stated limit, and refuses a longer one', async () => {
  const { most } = STATED.get("a request's address and headers");
  expect((await send('GET', `/healthz?${'a'.repeat(most - 1000)}`)).status).toBe(200);
  for (const size of [most, 3 * most]) {
    expect((await send('GET', `/healthz?${'a'.repeat(size)}`)).status).toBe(431);
    expect((await send('GET', '/healthz', undefined, { 'x-more': 'a'.repeat(size) })).status).toBe(431);
  }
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
