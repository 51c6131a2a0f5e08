import { networkOf } from '../../service/accounts/network.js';
import { changePassword, resetPassword } from '../../service/accounts/new-password.js';
import { register } from '../../service/accounts/register.js';
import type { Service } from '../../service/service.js';
import { callerOf } from '../access.js';
import type { Api } from '../api.js';
import { requireLogin } from '../authenticate.js';
import { markBrowser } from '../log-in-browser.js';
import { requireSameOrigin } from '../same-origin.js';
import { PasswordChange, PasswordReset, Registration, User } from '../schemas/accounts.js';
import { Nothing } from '../schemas/shapes.js';

export function addPasswordRoutes(api: Api, service: Service): void {
  api.post(
    '/v1/auth/register',
    {
      config: { access: 'anyone' },
      schema: {
        tags: ['accounts'],
        operationId: 'register',
        summary: 'Ask for an account, or with a setup code become the first administrator',
        body: Registration,
        response: { 201: User },
      },
    },
    async (request, reply) => {
      requireSameOrigin(service.settings, request);
      return reply.code(201).send(await register(service, request.body, networkOf(request.ip)));
    },
  );

  api.post(
    '/v1/auth/password',
    {
      config: { access: 'investigator' },
      schema: {
        tags: ['accounts'],
        operationId: 'changePassword',
        summary: 'Change your password, and end your other logins. A token cannot.',
        body: PasswordChange,
        response: { 204: Nothing },
      },
    },
    async (request, reply) => {
      const caller = callerOf(request);
      await changePassword(
        service,
        caller,
        requireLogin(service, request, 'change a password'),
        request.body,
      );
      await markBrowser(service, reply, caller.id);
      return reply.code(204).send(null);
    },
  );

  api.post(
    '/v1/auth/reset',
    {
      config: { access: 'anyone' },
      schema: {
        tags: ['accounts'],
        operationId: 'resetPassword',
        summary: 'Set a password with a reset code, and end all your logins and tokens',
        body: PasswordReset,
        response: { 204: Nothing },
      },
    },
    async (request, reply) => {
      requireSameOrigin(service.settings, request);
      const user = await resetPassword(service, request.body, networkOf(request.ip));
      await markBrowser(service, reply, user.id);
      return reply.code(204).send(null);
    },
  );
}
