import { once } from 'node:events';
import { createServer } from 'node:http';
import Provider from 'oidc-provider';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startCoordinator } from '../../../support/coordinator.js';
import { cookieJar, PASSWORD, statusOf, visitor } from './visitors.js';

const CLIENT_SECRET = 'the client: & its secret';
const FAILED = '/login?problem=failed';

const server = createServer((request, response) =>
  isDown ? response.writeHead(503).end() : serve(request, response),
);
let isDown = true;
let serve;
let issuer;
let coordinator;
let automatic;

beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  issuer = `http://127.0.0.1:${server.address().port}`;
  const oidc = {
    issuer,
    clientId: 'matchtree',
    clientSecret: CLIENT_SECRET,
    name: 'Staff login',
    approval: 'required',
  };
  coordinator = await startCoordinator([], { oidc });
  automatic = await startCoordinator([], {
    oidc: { ...oidc, approval: 'automatic' },
    registration: 'closed',
    database: { url: coordinator.databaseUrl },
  });
  const redirects = [coordinator, automatic].map(({ url }) => `${url}/v1/auth/oidc/callback`);
  serve = new Provider(issuer, {
    clients: [{ client_id: 'matchtree', client_secret: CLIENT_SECRET, redirect_uris: redirects }],
    pkce: { required: () => true },
    claims: { profile: ['name', 'preferred_username'] },
    cookies: { keys: ['a key for this test'] },
    ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
    findAccount: (_, sub) => ({
      accountId: sub,
      claims: () => ({ sub, name: 'Ann Lee', preferred_username: sub.split('/')[0] }),
    }),
  }).callback();
});
afterAll(async () => {
  await Promise.all([coordinator.stop(), automatic.stop()]);
  server.close().closeAllConnections();
});

const follow = async (client, path) => (await client.request('GET', path)).headers.get('location');

/** Fills in the provider's login and consent forms, and gives the path that it sends the browser back to. */
async function visitProvider(client, subject: string) {
  const jar = cookieJar();
  const forms = [{ prompt: 'login', login: subject }, { prompt: 'consent' }];
  let url = new URL(await follow(client, '/v1/auth/oidc'));
  while (url.origin === issuer) {
    const form = url.pathname.startsWith('/interaction/') && {
      method: 'POST',
      body: new URLSearchParams(forms.shift()),
    };
    const response = await fetch(url, { redirect: 'manual', headers: { cookie: jar.header() }, ...form });
    expect(response.status, await response.text()).toBe(303);
    jar.keep(response.headers);
    url = new URL(response.headers.get('location'), issuer);
  }
  return url.pathname + url.search;
}

const signOn = async (client, subject) => follow(client, await visitProvider(client, subject));

test('starts while the provider is down, and uses it when it is back', async () => {
  const client = visitor(coordinator);
  isDown = true;
  expect((await client.request('GET', '/v1/auth/session')).body.singleSignOn).toBe('Staff login');
  expect(await follow(client, '/v1/auth/oidc')).toBe(FAILED);
  isDown = false;
  expect(await follow(client, '/v1/auth/oidc')).toContain(`${issuer}/auth?`);
});

test('gives a newcomer an account of their own, even with the username of another', async () => {
  isDown = false;
  const namesake = await coordinator.user('administrator', 'ann', PASSWORD);
  const client = visitor(coordinator);
  expect(await signOn(client, 'ann/1')).toBe('/login?problem=pending');
  expect(await client.whoAmI()).toBeNull();
  const [user] = (await namesake.get('/v1/users?status=pending')).items;
  expect(user).toMatchObject({ name: 'Ann Lee', role: 'investigator', logsInWith: 'oidc' });
  expect(user.username).toMatch(/^ann-[\da-f]{6}$/);

  await namesake.patch(`/v1/users/${user.id}`, { status: 'active' });
  expect(await signOn(client, 'ann/1')).toBe('/');
  expect((await client.whoAmI()).id).toBe(user.id);
  expect(
    await statusOf(client.request('POST', '/v1/auth/password', { current: 'x', password: PASSWORD })),
  ).toBe(409);
  expect(await statusOf(client.logIn(user.username))).toBe(401);
  await client.logIn('ann');
  expect(await statusOf(client.request('POST', `/v1/users/${user.id}/reset`))).toBe(409);

  await namesake.patch(`/v1/users/${user.id}`, { status: 'disabled' });
  expect(await signOn(visitor(automatic), 'ann/1')).toBe('/login?problem=disabled');
});

test('finishes a sign-on once, and only in the browser that began it', async () => {
  isDown = false;
  const [client, other] = [visitor(automatic), visitor(automatic)];
  const callback = await visitProvider(client, 'bea/2');
  const cookie = client.jar.header();
  expect(await follow(other, callback)).toBe(FAILED);
  await follow(other, '/v1/auth/oidc');
  expect(await follow(other, callback)).toBe(FAILED);
  const state = new URL(await follow(other, '/v1/auth/oidc')).searchParams.get('state');
  expect(await follow(other, callback.replace(/state=[^&]+/, `state=${state}`))).toBe(FAILED);
  expect(await other.whoAmI()).toBeNull();

  expect(await follow(client, callback)).toBe('/');
  expect(await client.whoAmI()).toMatchObject({ username: 'bea', status: 'active' });
  expect(await follow(automatic.clientFor({ cookie }), callback)).toBe(FAILED);
  expect(automatic.logged.join()).not.toContain(/code=([^&]+)/.exec(callback)[1]);
});
