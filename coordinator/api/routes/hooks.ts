import { listDeliveries, retryFailed } from '../../investigation/hooks/deliveries.js';
import { createHook, deleteHook, enableHook, listHooks, readHook } from '../../investigation/hooks/hooks.js';
import { found } from '../../service/http-problem.js';
import type { Service } from '../../service/service.js';
import { callerOf } from '../access.js';
import type { Api } from '../api.js';
import { CreatedHook, Delivery, DeliveryQuery, Hook, HookChange, NewHook } from '../schemas/hooks.js';
import { ById, Nothing, Page, PageQuery } from '../schemas/shapes.js';

const tags = ['hooks'];

export function addHookRoutes(api: Api, { pool, log }: Service): void {
  api.get(
    '/v1/hooks',
    {
      config: { access: 'administrator' },
      schema: {
        tags,
        operationId: 'listHooks',
        summary: 'The hooks, newest first',
        querystring: PageQuery,
        response: { 200: Page(Hook) },
      },
    },
    ({ query }) => listHooks(pool, query),
  );

  api.post(
    '/v1/hooks',
    {
      config: { access: 'administrator' },
      schema: {
        tags,
        operationId: 'createHook',
        summary: "Add a hook. A webhook's secret is shown this once.",
        body: NewHook,
        response: { 201: CreatedHook },
      },
    },
    async (request, reply) => {
      const user = callerOf(request).id;
      const created = await createHook(pool, user, request.body);
      log.info({ event: 'hook-made', user, hook: created.hook.id });
      return reply.code(201).send(created);
    },
  );

  api.get(
    '/v1/hooks/:id',
    {
      config: { access: 'administrator' },
      schema: {
        tags,
        operationId: 'getHook',
        summary: 'One hook',
        params: ById,
        response: { 200: Hook },
      },
    },
    async ({ params }) => found(await readHook(pool, params.id), 'hook'),
  );

  api.patch(
    '/v1/hooks/:id',
    {
      config: { access: 'administrator' },
      schema: {
        tags,
        operationId: 'changeHook',
        summary: 'Turn a hook on or off',
        params: ById,
        body: HookChange,
        response: { 200: Hook },
      },
    },
    async (request) => {
      const hook = found(await enableHook(pool, request.params.id, request.body.enabled), 'hook');
      log.info({ event: 'hook-changed', user: callerOf(request).id, hook: hook.id, enabled: hook.enabled });
      return hook;
    },
  );

  api.delete(
    '/v1/hooks/:id',
    {
      config: { access: 'administrator' },
      schema: {
        tags,
        operationId: 'deleteHook',
        summary: 'Delete a hook and its deliveries',
        params: ById,
        response: { 204: Nothing },
      },
    },
    async (request, reply) => {
      const hook = found(await deleteHook(pool, request.params.id), 'hook');
      log.info({ event: 'hook-deleted', user: callerOf(request).id, hook });
      return reply.code(204).send(null);
    },
  );

  api.get(
    '/v1/hooks/:id/deliveries',
    {
      config: { access: 'administrator' },
      schema: {
        tags,
        operationId: 'listDeliveries',
        summary: "A hook's deliveries, newest first",
        params: ById,
        querystring: DeliveryQuery,
        response: { 200: Page(Delivery) },
      },
    },
    async ({ params, query }) => listDeliveries(pool, found(await readHook(pool, params.id), 'hook'), query),
  );

  api.post(
    '/v1/hooks/:id/retry',
    {
      config: { access: 'administrator' },
      schema: {
        tags,
        operationId: 'retryDeliveries',
        summary: "Send a hook's failed deliveries again",
        params: ById,
        response: { 200: Hook },
      },
    },
    async ({ params }) => {
      await retryFailed(pool, params.id);
      return found(await readHook(pool, params.id), 'hook');
    },
  );
}
