import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { countAttempt } from '../../coordinator/service/accounts/throttle.js';
import {
  BEHIND_PROXY,
  loggedIn,
  NEW_PASSWORD,
  PASSWORD,
  tally,
  visitor,
} from '../coordinator/service/accounts/visitors.js';
import { refusalPast, startCappedCoordinator } from './api-coordinator.js';
import { SCALE } from './fuzz.js';
import { copies } from './model-files.js';
import { STATED } from './stated-limits.js';

// test/coordinator/service/accounts/throttle.test.ts tries the attempts in every run, without a process.
describe.runIf(SCALE > 1)('the accounts of a coordinator with a capped heap', () => {
  let coordinator, issuer;
  let codesChecked = 0;

  /** It describes itself, and honours no code. */
  const provider = createServer((request, response) => {
    const isCode = request.url === '/token';
    codesChecked += Number(isCode);
    const description = {
      issuer,
      authorization_endpoint: `${issuer}/auth`,
      token_endpoint: `${issuer}/token`,
    };
    response.writeHead(isCode ? 400 : 200, { 'content-type': 'application/json' });
    response.end(JSON.stringify(isCode ? { error: 'invalid_grant' } : description));
  });

  beforeAll(async () => {
    await once(provider.listen(0, '127.0.0.1'), 'listening');
    issuer = `http://127.0.0.1:${provider.address().port}`;
    const oidc = { issuer, clientId: 'matchtree', clientSecret: 'a secret' };
    coordinator = await startCappedCoordinator({ service: { ...BEHIND_PROXY, oidc } });
  });
  afterAll(async () => {
    await coordinator?.stop();
    provider.close().closeAllConnections();
  });

  /** Quicker than making them, since each hashes a password. */
  async function useAllButOne(most: number, counter) {
    for (let made = 1; made < most; made++) {
      await countAttempt(coordinator, counter);
    }
  }

  // An address is only a header.
  const stranger = (index: number) => visitor(coordinator, `10.0.${index >> 8}.${index & 0xff}`);
  const post = (client, path: string, body) => client.request('POST', `/v1/auth/${path}`, body);

  /** For a user who has logged in: the counter, an attempt, and the answer to one that is allowed. */
  const ATTEMPTS = {
    'failed logins, by account and address': ({ username, address }) => [
      ['login by account and address', username, address],
      () => visitor(coordinator, address).logIn(username, 'wrong'),
      401,
    ],
    'failed logins, by account': ({ username }) => [
      ['login by account', username],
      (index) => stranger(index).logIn(username, 'wrong'),
      401,
    ],
    'failed logins, by address': (ann) => [
      ['login by address', ann.address],
      (index) => ann.logIn(`other${index}`, 'wrong'),
      401,
    ],
    'failed logins, by known browser': (ann) => [
      ['login by browser', ann.jar.cookies.get('matchtree-browser')],
      () => ann.logIn(ann.username, 'wrong'),
      401,
    ],
    'failed password changes, by account': (ann) => [
      ['password change by account', ann.id],
      () => post(ann, 'password', { current: 'wrong', password: NEW_PASSWORD }),
      403,
    ],
    'wrong setup and reset codes, by address': (ann) => [
      ['code by address', ann.address],
      (index) =>
        index % 2 === 0
          ? post(ann, 'reset', { code: 'x', password: PASSWORD })
          : post(ann, 'register', { username: 'new', name: 'New', password: PASSWORD, setupCode: 'x' }),
      403,
    ],
    'registrations, by address': (ann) => [
      ['registration by address', ann.address],
      (index) => post(ann, 'register', { username: `new${index}`, name: 'New', password: PASSWORD }),
      201,
    ],
  };

  it.each(Object.keys(ATTEMPTS))('takes the last attempt, and none sent with it: %s', async (what) => {
    const { most, pastIt } = STATED.get(what);
    const [counter, attempt, allowed] = ATTEMPTS[what](await loggedIn(coordinator));
    await useAllButOne(most, counter);
    expect(await tally(copies(1 + 2 * most, attempt))).toEqual({ [allowed]: 1, [pastIt]: 2 * most });
  });

  it('asks the provider about the last single sign-on, and about none sent with it', async () => {
    const { most } = STATED.get('failed single sign-ons, by address');
    const client = visitor(coordinator);
    const redirectOf = async (path) => (await client.request('GET', path)).headers.get('location');
    const state = new URL(await redirectOf('/v1/auth/oidc')).searchParams.get('state');
    await useAllButOne(most, ['single sign-on by address', client.address]);

    const finishing = copies(1 + 2 * most, () => redirectOf(`/v1/auth/oidc/callback?code=x&state=${state}`));
    expect(new Set(await Promise.all(finishing))).toEqual(new Set(['/login?problem=failed']));
    expect(codesChecked).toBe(1);
  });

  it('checks as many passwords as may wait, and turns away the rest of five times as many', async () => {
    const what = 'passwords waiting to be checked';
    const { most } = STATED.get(what);
    const logIns = (count) => copies(count, (index) => stranger(index).logIn(`nobody${index}`, 'wrong'));
    expect(await tally(logIns(most))).toEqual({ 401: most });

    const refused = (await Promise.all(logIns(5 * most))).filter(({ status }) => status !== 401);
    expect(refused.length).toBeGreaterThan(0);
    refused.forEach((answer) => expect(answer).toMatchObject(refusalPast(what)));
    expect(await (await loggedIn(coordinator)).whoAmI()).not.toBeNull();
  });
});
