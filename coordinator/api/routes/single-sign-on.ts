import type { FastifyReply, FastifyRequest } from 'fastify';
import Type from 'typebox';
import { messageOf, systemCodeOf } from '../../../core/runtime/errors.js';
import { admitVisitor } from '../../service/accounts/admit-visitor.js';
import { IdentityProvider } from '../../service/accounts/identity-provider.js';
import { networkOf } from '../../service/accounts/network.js';
import { newSecret } from '../../service/accounts/secrets.js';
import { throttleGuess } from '../../service/accounts/throttle.js';
import { HttpProblem } from '../../service/http-problem.js';
import type { Service } from '../../service/service.js';
import type { Api } from '../api.js';
import { clearCookie, readCookie, setCookie } from '../cookies.js';
import { logInBrowser } from '../log-in-browser.js';
import { ownOrigin } from '../same-origin.js';

const CALLBACK = '/v1/auth/oidc/callback';
const FAILED = '/login?problem=failed';

export function addSingleSignOnRoutes(api: Api, service: Service): void {
  const provider = service.settings.oidc && new IdentityProvider(service.settings.oidc);

  /** A person is following redirects, so a failure too must end on a page. */
  const redirecting =
    (step: typeof begin) =>
    async (_: FastifyRequest, reply: FastifyReply): Promise<void> => {
      if (provider === undefined) {
        throw new HttpProblem(404, 'This coordinator has no single sign-on. Log in with a password.');
      }
      const next = await step(service, provider, reply).catch((error: unknown) => {
        logFailure(service, reply.request, error);
        return FAILED;
      });
      await reply.redirect(next);
    };

  api.get(
    '/v1/auth/oidc',
    {
      config: { access: 'anyone' },
      schema: {
        tags: ['accounts'],
        operationId: 'beginSingleSignOn',
        summary: 'Send a browser to the OpenID Connect provider',
        response: { 302: Type.Null({ description: `To the provider, or to ${FAILED}.` }) },
      },
    },
    redirecting(begin),
  );

  api.get(
    CALLBACK,
    {
      config: { access: 'anyone' },
      schema: {
        tags: ['accounts'],
        operationId: 'finishSingleSignOn',
        summary: 'Where the provider sends the browser back',
        response: {
          302: Type.Null({ description: 'To /, or to /login?problem=pending, disabled or failed.' }),
        },
      },
    },
    redirecting(finish),
  );
}

async function begin(
  { settings }: Service,
  provider: IdentityProvider,
  reply: FastifyReply,
): Promise<string> {
  const flow = newSecret();
  const url = await provider.begin(flow, ownOrigin(settings, reply.request) + CALLBACK);
  setCookie(settings, reply, 'flow', flow);
  return url.href;
}

async function finish(service: Service, provider: IdentityProvider, reply: FastifyReply): Promise<string> {
  const { settings } = service;
  const { request } = reply;
  const flow = readCookie(settings, request, 'flow');
  if (flow === undefined) {
    throw new Error('This browser began no sign-on here in the last few minutes.');
  }
  clearCookie(settings, reply, 'flow');

  const callback = new URL(ownOrigin(settings, request) + CALLBACK);
  callback.search = new URL(request.url, callback).search;
  const visitor = await throttleGuess(service, [['single sign-on by address', networkOf(request.ip)]], () =>
    provider.finish(flow, callback).catch((error: unknown) => {
      logFailure(service, request, error);
      return undefined;
    }),
  );
  if (visitor === undefined) {
    return FAILED;
  }

  const account = await admitVisitor(service, visitor);
  if ((await logInBrowser(service, reply, account)) !== undefined) {
    return '/';
  }
  return account.user.status === 'active' ? FAILED : `/login?problem=${account.user.status}`;
}

/** The error itself is not logged, since it may carry the provider's whole response. */
function logFailure({ log }: Service, request: FastifyRequest, error: unknown): void {
  const cause = error instanceof Error ? error.cause : undefined;
  const code = systemCodeOf(error) ?? systemCodeOf(cause);
  const oauthError = error instanceof Error && 'error' in error ? String(error.error) : '';
  const reason = /^[a-z_]{1,40}$/.exec(oauthError)?.[0];
  log.warn(
    { event: 'login-failed', with: 'oidc', network: networkOf(request.ip), code, reason },
    messageOf(error),
  );
}
