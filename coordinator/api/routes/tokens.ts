import { whileLoggedIn } from '../../service/accounts/logins.js';
import { createToken, listTokens, revokeToken } from '../../service/accounts/tokens.js';
import { found, HttpProblem } from '../../service/http-problem.js';
import type { Service } from '../../service/service.js';
import { callerOf } from '../access.js';
import type { Api } from '../api.js';
import { requireLogin } from '../authenticate.js';
import { NewToken, Token, TokenRequest } from '../schemas/accounts.js';
import { ById, Nothing, Page, PageQuery } from '../schemas/shapes.js';

export function addTokenRoutes(api: Api, service: Service): void {
  const { pool, log } = service;

  api.get(
    '/v1/tokens',
    {
      config: { access: 'investigator' },
      schema: {
        tags: ['accounts'],
        operationId: 'listTokens',
        summary: 'Your API tokens, newest first',
        querystring: PageQuery,
        response: { 200: Page(Token) },
      },
    },
    (request) => listTokens(pool, callerOf(request).id, request.query),
  );

  api.post(
    '/v1/tokens',
    {
      config: { access: 'investigator' },
      schema: {
        tags: ['accounts'],
        operationId: 'createToken',
        summary: 'Make an API token that acts as you. A token cannot.',
        body: TokenRequest,
        response: { 201: NewToken },
      },
    },
    async (request, reply) => {
      const { id } = callerOf(request);
      const login = requireLogin(service, request, 'make another token');
      const token = await whileLoggedIn(pool, id, login, (connection) =>
        createToken(connection, id, request.body),
      );
      if (token === undefined) {
        throw new HttpProblem(401, 'Your login has ended. Log in again.');
      }
      log.info({ event: 'token-made', user: id, token: token.id });
      return reply.code(201).send(token);
    },
  );

  api.delete(
    '/v1/tokens/:id',
    {
      config: { access: 'investigator' },
      schema: {
        tags: ['accounts'],
        operationId: 'revokeToken',
        summary: 'Revoke one of your API tokens',
        params: ById,
        response: { 204: Nothing },
      },
    },
    async (request, reply) => {
      const { id } = callerOf(request);
      const token = found(await revokeToken(pool, id, request.params.id), 'token');
      log.info({ event: 'token-revoked', user: id, token: token.id });
      return reply.code(204).send(null);
    },
  );
}
