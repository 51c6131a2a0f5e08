import { changeUser } from '../../service/accounts/administrators.js';
import { createResetCode } from '../../service/accounts/codes.js';
import { accountById, listUsers } from '../../service/accounts/users.js';
import { found } from '../../service/http-problem.js';
import type { Service } from '../../service/service.js';
import { callerOf } from '../access.js';
import type { Api } from '../api.js';
import { requireLogin } from '../authenticate.js';
import { ResetCode, User, UserChange, UserQuery } from '../schemas/accounts.js';
import { ById, Page } from '../schemas/shapes.js';

export function addUserRoutes(api: Api, service: Service): void {
  const { pool, log } = service;

  api.get(
    '/v1/users',
    {
      config: { access: 'administrator' },
      schema: {
        tags: ['accounts'],
        operationId: 'listUsers',
        summary: 'The users, newest first',
        querystring: UserQuery,
        response: { 200: Page(User) },
      },
    },
    (request) => listUsers(pool, request.query),
  );

  api.patch(
    '/v1/users/:id',
    {
      config: { access: 'administrator' },
      schema: {
        tags: ['accounts'],
        operationId: 'changeUser',
        summary:
          'Approve, disable or enable a user, or change their role. A token cannot make an administrator.',
        params: ById,
        body: UserChange,
        response: { 200: User },
      },
    },
    async (request) => {
      if (request.body.role === 'administrator') {
        requireLogin(service, request, 'make an administrator');
      }
      const { before, after } = found(await changeUser(pool, request.params.id, request.body), 'user');
      const about = { user: after.id, by: callerOf(request).id };
      if (after.status !== before.status) {
        const activation = before.status === 'pending' ? 'user-approved' : 'user-enabled';
        log.info({ event: after.status === 'active' ? activation : 'user-disabled', ...about });
      }
      if (after.role !== before.role) {
        log.info({ event: 'role-changed', ...about, from: before.role, to: after.role });
      }
      return after;
    },
  );

  api.post(
    '/v1/users/:id/reset',
    {
      config: { access: 'administrator' },
      schema: {
        tags: ['accounts'],
        operationId: 'createResetCode',
        summary: 'Make a one-time code with which a user sets a new password. A token cannot.',
        params: ById,
        response: { 201: ResetCode },
      },
    },
    async (request, reply) => {
      requireLogin(service, request, 'reset a password');
      const { user } = found(await accountById(pool, request.params.id), 'user');
      const code = await createResetCode(pool, user);
      log.info({ event: 'reset-code-made', user: user.id, by: callerOf(request).id });
      return reply.code(201).send(code);
    },
  );
}
