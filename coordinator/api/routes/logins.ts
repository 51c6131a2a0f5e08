import { hasAdministrator } from '../../service/accounts/administrators.js';
import { checkLogin } from '../../service/accounts/check-login.js';
import { csrfTokenOf, endLogin } from '../../service/accounts/logins.js';
import { networkOf } from '../../service/accounts/network.js';
import { accountById } from '../../service/accounts/users.js';
import { HttpProblem } from '../../service/http-problem.js';
import type { Service } from '../../service/service.js';
import type { Api } from '../api.js';
import { authenticate, credentialOf } from '../authenticate.js';
import { clearCookie, readCookie } from '../cookies.js';
import { logInBrowser, markBrowser } from '../log-in-browser.js';
import { requireSameOrigin } from '../same-origin.js';
import { Login, Session, type User } from '../schemas/accounts.js';
import { Nothing } from '../schemas/shapes.js';

export function addLoginRoutes(api: Api, service: Service): void {
  const { pool, settings, log } = service;

  api.get(
    '/v1/auth/session',
    {
      config: { access: 'anyone' },
      schema: {
        tags: ['accounts'],
        operationId: 'getSession',
        summary: 'Who is logged in, if anyone, and the ways to log in',
        response: { 200: Session },
      },
    },
    async (request) => {
      const caller = await authenticate(service, request);
      const credential = caller && credentialOf(service, request);
      return sessionOf(service, caller?.id, credential?.kind === 'login' ? credential.secret : undefined);
    },
  );

  api.post(
    '/v1/auth/login',
    {
      config: { access: 'anyone' },
      schema: {
        tags: ['accounts'],
        operationId: 'logIn',
        summary: 'Log in with a password, and get a cookie',
        body: Login,
        response: { 200: Session },
      },
    },
    async (request, reply) => {
      requireSameOrigin(settings, request);
      const client = { network: networkOf(request.ip), browser: readCookie(settings, request, 'browser') };
      const account = await checkLogin(service, request.body, client);
      const login = account && (await logInBrowser(service, reply, account));
      if (account === undefined || login === undefined) {
        throw refusalOf(account?.user.status);
      }
      await markBrowser(service, reply, account.user.id);
      return sessionOf(service, account.user.id, login);
    },
  );

  api.post(
    '/v1/auth/logout',
    {
      config: { access: 'anyone' },
      schema: {
        tags: ['accounts'],
        operationId: 'logOut',
        summary: 'End this login, if it has not ended already',
        response: { 204: Nothing },
      },
    },
    async (request, reply) => {
      requireSameOrigin(settings, request);
      const caller = await authenticate(service, request);
      const credential = credentialOf(service, request);
      if (credential?.kind === 'login') {
        await endLogin(pool, credential.secret);
        clearCookie(settings, reply, 'login');
        if (caller !== undefined) {
          log.info({ event: 'logout', user: caller.id });
        }
      }
      return reply.code(204).send(null);
    },
  );
}

async function sessionOf(
  { pool, settings }: Service,
  userId: string | undefined,
  login: string | undefined,
): Promise<Session> {
  const account = userId === undefined ? undefined : await accountById(pool, userId);
  return {
    user: account?.user ?? null,
    csrfToken: login === undefined ? null : csrfTokenOf(login),
    needsSetup: !(await hasAdministrator(pool)),
    registration: settings.registration,
    singleSignOn: settings.oidc?.name ?? null,
  };
}

/** There is a status only after the right password. */
function refusalOf(status: User['status'] | undefined): HttpProblem {
  if (status === 'pending') {
    return new HttpProblem(403, 'Your account is waiting for approval. Ask an administrator.');
  }
  if (status === 'disabled') {
    return new HttpProblem(403, 'Your account is disabled. Ask an administrator.');
  }
  return new HttpProblem(401, 'The username or the password is wrong. Check both, and try again.');
}
