import { afterAll, beforeAll, expect, test } from 'vitest';
import { createSetupCode } from '../../../../coordinator/service/accounts/codes.js';
import { startLogin } from '../../../../coordinator/service/accounts/logins.js';
import { accountById } from '../../../../coordinator/service/accounts/users.js';
import { startCoordinator } from '../../../support/coordinator.js';
import { until } from '../../../support/processes.js';
import {
  BEHIND_PROXY,
  loggedIn,
  NEW_PASSWORD,
  PASSWORD,
  statusOf,
  tally,
  times,
  visitor,
} from './visitors.js';

let coordinator;
beforeAll(async () => void (coordinator = await startCoordinator([], BEHIND_PROXY)));
afterAll(() => coordinator.stop());

const sql = (text, ...values) => coordinator.pool.query(text, values);
const register = (username, more = {}) =>
  visitor(coordinator).request('POST', '/v1/auth/register', {
    username,
    name: 'A Name',
    password: PASSWORD,
    ...more,
  });
const canUseToken = async (client) => (await statusOf(client.request('GET', '/v1/tokens'))) === 200;
const eventsOf = (id) =>
  coordinator.logged
    .map((line) => JSON.parse(line)[0])
    .flatMap(({ event, user }) => (user === id ? event : []));
const withoutAdministrators = () =>
  sql(`UPDATE coordinator.users SET role = 'reviewer' WHERE role = 'administrator'`);

test('makes one first administrator, with the code of any replica', async () => {
  await withoutAdministrators();
  const codes = [await createSetupCode(coordinator.pool), await createSetupCode(coordinator.pool)];
  expect(await coordinator.stranger.get('/v1/auth/session')).toMatchObject({ user: null, needsSetup: true });
  expect(await statusOf(register('first', { setupCode: 'wrong' }))).toBe(403);
  await register('taken');
  expect(await statusOf(register('taken', { setupCode: codes[0] }))).toBe(409);

  const tries = codes.map((setupCode, index) => register(`first${index}`, { setupCode }));
  expect(await tally(tries)).toEqual({ 201: 1, 403: 1 });
  const made = (await Promise.all(tries)).find(({ status }) => status === 201);
  expect(made.body).toMatchObject({ role: 'administrator', status: 'active' });
  expect((await coordinator.stranger.get('/v1/auth/session')).needsSetup).toBe(false);
  expect(await createSetupCode(coordinator.pool)).toBeUndefined();
});

test('lets a newcomer in once approved, and tells their status only after the right password', async () => {
  const administrator = await coordinator.user('administrator');
  const { body: zoe } = await register('Zoë@example.org');
  expect(zoe).toMatchObject({ role: 'investigator', status: 'pending', lastLoginAt: null });
  expect(await statusOf(register('ZOE\u0308@example.org'))).toBe(409);
  expect(await statusOf(register('weak', { password: 'password1234' }))).toBe(400);
  expect((await administrator.get('/v1/users?status=pending&limit=1')).items).toEqual([zoe]);

  const client = visitor(coordinator);
  const wrong = await client.logIn(zoe.username, NEW_PASSWORD);
  expect(wrong.status).toBe(401);
  expect((await client.logIn('nobody')).body).toEqual(wrong.body);
  expect((await client.logIn(zoe.username)).body.detail).toContain('waiting for approval');
  expect(client.jar.header()).toBe('');

  await administrator.patch(`/v1/users/${zoe.id}`, { status: 'active' });
  const login = await client.logIn('ZOË@EXAMPLE.ORG');
  expect(login.headers.getSetCookie()[0]).toMatch(/^matchtree=[\w-]{43}; Path=\/; HttpOnly; SameSite=Lax$/);
  expect(login.body.user).toMatchObject({ id: zoe.id, lastLoginAt: expect.any(String) });
  expect(await statusOf(client.request('GET', '/v1/users'))).toBe(403);

  await administrator.patch(`/v1/users/${zoe.id}`, { role: 'reviewer' });
  expect((await client.whoAmI()).role).toBe('reviewer');
  await administrator.patch(`/v1/users/${zoe.id}`, { status: 'disabled' });
  expect((await client.logIn(zoe.username)).body.detail).toContain('disabled');
  await administrator.patch(`/v1/users/${zoe.id}`, { status: 'active' });
  expect(await client.whoAmI()).toBeNull();
  expect(eventsOf(zoe.id).join(' ')).toBe(
    'registered login-failed login-refused user-approved login role-changed user-disabled login-refused user-enabled',
  );
});

test('ends a login at the next login, at logout, when idle and when old', async () => {
  const ann = await loggedIn(coordinator);
  const endings = [
    () => ann.logIn(ann.username),
    () => ann.request('POST', '/v1/auth/logout'),
    () =>
      sql(
        `UPDATE coordinator.logins SET last_used = now() - interval '121 minutes' WHERE owner = $1`,
        ann.id,
      ),
    () =>
      sql(
        `UPDATE coordinator.logins SET expires_at = expires_at - interval '12 hours' WHERE owner = $1`,
        ann.id,
      ),
  ];
  for (const end of endings) {
    await ann.logIn(ann.username);
    const copy = coordinator.clientFor({ cookie: ann.jar.header() });
    expect(await statusOf(copy.request('GET', '/v1/tokens'))).toBe(200);
    await end();
    expect(await statusOf(copy.request('GET', '/v1/tokens'))).toBe(401);
  }

  await ann.logIn(ann.username);
  await sql(
    `UPDATE coordinator.logins SET last_used = now() - interval '119 minutes' WHERE owner = $1`,
    ann.id,
  );
  expect((await ann.whoAmI()).id).toBe(ann.id);
  const recent = `SELECT FROM coordinator.logins WHERE owner = $1 AND last_used > now() - interval '1 hour'`;
  await until(async () => expect((await sql(recent, ann.id)).rowCount).toBe(1));
});

test('takes a change made with a cookie only from its own pages', async () => {
  const [ann, bob] = [await loggedIn(coordinator), await loggedIn(coordinator)];
  const change = (headers) => statusOf(ann.request('POST', '/v1/tokens', { name: 'script' }, headers));
  const { csrfToken } = (await bob.request('GET', '/v1/auth/session')).body;
  const foreign = [{ origin: 'http://127.0.0.1:1' }, { origin: 'null' }, { 'sec-fetch-site': 'same-site' }];
  for (const headers of [...foreign, { 'x-csrf-token': '' }, { 'x-csrf-token': csrfToken }]) {
    expect(await change(headers), JSON.stringify(headers)).toBe(403);
  }
  expect(await change({ authorization: 'Bearer made-up' })).toBe(401);
  expect(await change({ origin: coordinator.url })).toBe(201);
  expect(await change({ origin: 'null', 'sec-fetch-site': 'same-origin' })).toBe(201);

  const login = { username: ann.username, password: PASSWORD };
  expect(await statusOf(ann.request('POST', '/v1/auth/login', login, foreign[0]))).toBe(403);
  expect(await statusOf(ann.request('POST', '/v1/auth/register', { ...login, name: 'A' }, foreign[0]))).toBe(
    403,
  );
  expect(await statusOf(ann.request('POST', '/v1/auth/logout', undefined, { 'x-csrf-token': '' }))).toBe(403);
});

test('honours a token until it expires or its owner revokes it, and lets it make no other credential', async () => {
  const ann = await loggedIn(coordinator, 'administrator');
  const { body: made } = await ann.request('POST', '/v1/tokens', { name: 'script', days: 30 });
  expect(Date.parse(made.expiresAt) - Date.parse(made.createdAt)).toBe(30 * 86_400_000);
  const script = coordinator.clientFor({ authorization: `Bearer ${made.secret}` });
  await until(async () =>
    expect((await script.get('/v1/tokens')).items[0]).toEqual({
      ...made,
      secret: undefined,
      lastUsedAt: expect.any(String),
    }),
  );
  expect(await statusOf(coordinator.stranger.request('GET', `/v1/tokens?token=${made.secret}`))).toBe(401);
  expect(
    await tally([
      script.request('POST', '/v1/tokens', { name: 'another' }),
      script.request('POST', '/v1/auth/password', { current: PASSWORD, password: NEW_PASSWORD }),
      script.request('POST', `/v1/users/${ann.id}/reset`),
      script.request('PATCH', `/v1/users/${ann.id}`, { role: 'administrator' }),
    ]),
  ).toEqual({ 403: 4 });

  const other = await coordinator.user('administrator');
  expect(await statusOf(other.request('DELETE', `/v1/tokens/${made.id}`))).toBe(404);
  expect(await statusOf(ann.request('DELETE', `/v1/tokens/${made.id}`))).toBe(204);
  await sql('UPDATE coordinator.tokens SET expires_at = now() WHERE owner = $1', other.id);
  expect(await Promise.all([script, other, ann.token].map(canUseToken))).toEqual([false, false, true]);
  expect(eventsOf(ann.id)).toEqual(['login', 'token-made', 'token-revoked']);
});

test('ends the other logins at a change of password, even one that was being checked', async () => {
  const ann = await loggedIn(coordinator);
  const elsewhere = visitor(coordinator);
  await elsewhere.logIn(ann.username);
  const checked = await accountById(coordinator.pool, ann.id);
  const change = (current, password) =>
    statusOf(ann.request('POST', '/v1/auth/password', { current, password }));
  expect(await change('not it', NEW_PASSWORD)).toBe(403);
  expect(await change(PASSWORD, 'short')).toBe(400);
  expect(await change(PASSWORD, NEW_PASSWORD)).toBe(204);

  expect(await Promise.all([ann, elsewhere, ann.token].map(canUseToken))).toEqual([true, false, true]);
  expect(await startLogin(coordinator.pool, checked)).toBeUndefined();
  expect(await statusOf(elsewhere.logIn(ann.username))).toBe(401);
  expect(await statusOf(elsewhere.logIn(ann.username, NEW_PASSWORD))).toBe(200);
});

test('resets a password once with the latest code, ends logins and tokens, and keeps no secret', async () => {
  const [administrator, ann] = [await loggedIn(coordinator, 'administrator'), await loggedIn(coordinator)];
  const newCode = async () => (await administrator.request('POST', `/v1/users/${ann.id}/reset`)).body.code;
  const reset = (code, password = NEW_PASSWORD) =>
    visitor(coordinator).request('POST', '/v1/auth/reset', { code, password });
  const expired = await newCode();
  await sql('UPDATE coordinator.codes SET expires_at = now()');
  expect(await statusOf(reset(expired))).toBe(403);
  const [replaced, code] = [await newCode(), await newCode()];
  expect(await statusOf(reset(replaced))).toBe(403);
  expect(await statusOf(reset(code, 'short'))).toBe(400);

  const { rows } = await sql(`SELECT schema_to_xml('coordinator', false, false, '')::text AS dump`);
  expect(rows[0].dump).toContain(ann.username);
  for (const secret of [code, PASSWORD, ann.token.token, ...ann.jar.cookies.values()]) {
    expect(rows[0].dump + coordinator.logged.join()).not.toContain(secret);
    expect(rows[0].dump).not.toContain(btoa(secret));
  }

  expect(await tally(times(3, () => reset(code)))).toEqual({ 204: 1, 403: 2 });
  expect(await Promise.all([ann, ann.token].map(canUseToken))).toEqual([false, false]);
  expect(await statusOf(ann.logIn(ann.username, NEW_PASSWORD))).toBe(200);
});

test('keeps one administrator when all step down at once', async () => {
  await withoutAdministrators();
  const all = await Promise.all(times(6, () => coordinator.user('administrator')));
  const changes = all.map((one, index) =>
    one.request(
      'PATCH',
      `/v1/users/${one.id}`,
      index % 2 === 0 ? { role: 'reviewer' } : { status: 'disabled' },
    ),
  );
  expect(await tally(changes)).toEqual({ 200: 5, 409: 1 });
});
