import { found } from '../../service/http-problem.js';
import { readNewModelAside } from '../../service/registry/read-aside.js';
import type { Service } from '../../service/service.js';
import { activate, deactivate, listModels, readModel, storeModel } from '../../service/registry/models.js';
import { callerOf } from '../access.js';
import type { Api } from '../api.js';
import { ByVersion, Model, ModelChange, ModelQuery, ModelSummary, NewModel } from '../schemas/models.js';
import { Page } from '../schemas/shapes.js';

const tags = ['models'];

/** A learned model holds its trees and its tables of tokens. */
const MOST_MODEL_BYTES = 32_000_000;

export function addModelRoutes(api: Api, { pool, registry }: Service): void {
  api.get(
    '/v1/models',
    {
      config: { access: 'investigator' },
      schema: {
        tags,
        operationId: 'listModels',
        summary: 'Every version of every model, newest first',
        querystring: ModelQuery,
        response: { 200: Page(ModelSummary) },
      },
    },
    ({ query }) => listModels(pool, query),
  );

  api.get(
    '/v1/models/:name/:version',
    {
      config: { access: 'investigator' },
      schema: {
        tags,
        operationId: 'getModel',
        summary: 'One version, with its file',
        params: ByVersion,
        response: { 200: Model },
      },
    },
    async ({ params }) => found(await readModel(pool, registry, params), 'model'),
  );

  api.post(
    '/v1/models',
    {
      config: { access: 'administrator' },
      bodyLimit: MOST_MODEL_BYTES,
      schema: {
        tags,
        operationId: 'createModel',
        summary: 'Store the next version of a model',
        body: NewModel,
        response: { 201: Model },
      },
    },
    async (request, reply) => {
      const model = await readNewModelAside(request.body, callerOf(request).id);
      const reference = await storeModel(pool, model, request.body.active ?? false);
      registry.forgetActive();
      const stored = found(await readModel(pool, registry, reference), 'model');
      return reply.code(201).header('location', `/v1/models/${stored.name}/${stored.version}`).send(stored);
    },
  );

  api.patch(
    '/v1/models/:name/:version',
    {
      config: { access: 'administrator' },
      schema: {
        tags,
        operationId: 'changeModel',
        summary: "Make a version its entity type's active one, or go back to the default model",
        params: ByVersion,
        body: ModelChange,
        response: { 200: Model },
      },
    },
    async ({ params, body }) => {
      await (body.active ? activate(pool, params) : deactivate(pool, params));
      registry.forgetActive();
      return found(await readModel(pool, registry, params), 'model');
    },
  );
}
