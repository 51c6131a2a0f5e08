import { afterAll, beforeAll, expect, test } from 'vitest';
import { createResetCode } from '../../../../coordinator/service/accounts/codes.js';
import { sweepExpired } from '../../../../coordinator/service/accounts/sweep.js';
import { type Counter, countAttempt } from '../../../../coordinator/service/accounts/throttle.js';
import { startCoordinator } from '../../../support/coordinator.js';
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
let replica;
beforeAll(async () => {
  coordinator = await startCoordinator([], BEHIND_PROXY);
  replica = await startCoordinator([], { ...BEHIND_PROXY, database: { url: coordinator.databaseUrl } });
});
afterAll(() => Promise.all([coordinator.stop(), replica.stop()]));

/** Quicker than making the attempts, each of which hashes a password. */
const useUp = (count: number, counter: Counter) =>
  Promise.all(times(count, () => countAttempt(coordinator, counter)));
const endWindows = () => coordinator.pool.query('UPDATE coordinator.attempts SET expires_at = now()');

test('allows ten wrong passwords sent together to two replicas, and locks out only their sender', async () => {
  const ann = await loggedIn(coordinator);
  const guessers = [coordinator, replica].map((one) => visitor(one, ann.address));
  for (const username of [ann.username, 'nobody']) {
    const spellings = [username, username.toUpperCase()];
    const guesses = times(14, (index) => guessers[index % 2].logIn(spellings[index % 2], 'wrong'));
    expect(await tally(guesses)).toEqual({ 401: 10, 429: 4 });
  }
  const refused = await guessers[0].logIn(ann.username);
  expect(refused.status).toBe(429);
  expect(Number(refused.headers.get('retry-after'))).toSatisfy((seconds) => seconds > 0 && seconds <= 900);
  expect(await statusOf(ann.logIn(ann.username))).toBe(200);
  expect(await statusOf(visitor(coordinator).logIn(ann.username))).toBe(200);

  await endWindows();
  expect(await statusOf(guessers[0].logIn(ann.username))).toBe(200);
});

test("limits an account's failures from all addresses, except in its owner's browser", async () => {
  const [ann, bob] = [await loggedIn(coordinator), await loggedIn(coordinator)];
  await useUp(49, ['login by account', ann.username]);
  const logIn = (password) => statusOf(visitor(coordinator).logIn(ann.username, password));
  expect([await logIn(PASSWORD), await logIn('wrong'), await logIn(PASSWORD)]).toEqual([200, 401, 429]);
  expect(await statusOf(bob.logIn(ann.username))).toBe(429);
  expect(await statusOf(ann.logIn(ann.username))).toBe(200);

  await useUp(10, ['login by browser', ann.jar.cookies.get('matchtree-browser')]);
  expect(await statusOf(ann.logIn(ann.username))).toBe(429);

  const { code } = await createResetCode(coordinator.pool, await ann.whoAmI());
  const newBrowser = visitor(coordinator);
  await newBrowser.request('POST', '/v1/auth/reset', { code, password: NEW_PASSWORD });
  expect(await statusOf(newBrowser.logIn(ann.username, NEW_PASSWORD))).toBe(200);
});

test('limits one address over many accounts, registrations, codes and changes of password', async () => {
  const ann = await loggedIn(coordinator);
  const twice = (path, body) =>
    tally(times(2, (index) => ann.request('POST', `/v1/auth/${path}`, body(index))));
  const newcomer = (index) => ({ username: `new${index}`, name: 'New', password: PASSWORD });
  await useUp(99, ['login by address', ann.address]);
  await useUp(29, ['registration by address', ann.address]);
  await useUp(9, ['code by address', ann.address]);
  await useUp(9, ['password change by account', ann.id]);

  expect(await twice('login', (index) => ({ username: `other${index}`, password: 'x' }))).toEqual({
    401: 1,
    429: 1,
  });
  expect(await twice('register', newcomer)).toEqual({ 201: 1, 429: 1 });
  expect(await twice('reset', () => ({ code: 'x', password: PASSWORD }))).toEqual({ 403: 1, 429: 1 });
  expect(await twice('register', (index) => ({ ...newcomer(index), setupCode: 'x' }))).toEqual({ 429: 2 });
  expect(await twice('password', () => ({ current: 'x', password: NEW_PASSWORD }))).toEqual({
    403: 1,
    429: 1,
  });
});

test('sweeps what has expired, and nothing else', async () => {
  const ann = await loggedIn(coordinator);
  await endWindows();
  await useUp(1, ['code by address', 'live']);
  await sweepExpired(coordinator.pool);
  expect((await coordinator.pool.query('SELECT made FROM coordinator.attempts')).rows).toEqual([{ made: 1 }]);
  expect((await ann.whoAmI()).id).toBe(ann.id);
});
