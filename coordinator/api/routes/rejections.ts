import { at } from '../../../core/collections/at.js';
import { withEntitiesLocked } from '../../investigation/entities/lock.js';
import { seenEntity, sightOf } from '../../investigation/entities/sight.js';
import {
  listRejections,
  readRejection,
  reject,
  type Side,
  withdrawRejection,
} from '../../investigation/merges/rejections.js';
import { found } from '../../service/http-problem.js';
import type { Service } from '../../service/service.js';
import { callerOf } from '../access.js';
import type { Api } from '../api.js';
import { OwnRejection, Rejection, RejectionRequest } from '../schemas/merges.js';
import { ById, Nothing, Page, PageQuery } from '../schemas/shapes.js';

const tags = ['entities'];

export function addRejectionRoutes(api: Api, service: Service): void {
  const { pool } = service;

  api.post(
    '/v1/entities/rejections',
    {
      config: { access: 'reviewer' },
      schema: {
        tags,
        operationId: 'rejectPair',
        summary: 'Keep two entities apart. It is the oldest record of each that can never join the other.',
        body: RejectionRequest,
        response: { 201: Rejection },
      },
    },
    async (request, reply) => {
      const caller = callerOf(request);
      const sight = await sightOf(service, caller);
      const rejection = await withEntitiesLocked(pool, async (connection) => {
        const sideOf = async (index: number): Promise<Side> => {
          const { sources } = found(
            await seenEntity(connection, sight, at(request.body.entities, index)),
            'entity',
          );
          return sources.find(({ site }) => site !== null) ?? at(sources, 0);
        };
        return reject(connection, caller.id, [await sideOf(0), await sideOf(1)], request.body.note ?? '');
      });
      return reply.code(201).send(rejection);
    },
  );

  api.delete(
    '/v1/entities/rejections/:id',
    {
      config: { access: 'reviewer' },
      schema: {
        tags,
        operationId: 'withdrawRejection',
        summary: 'Let a rejected pair be merged after all',
        params: ById,
        response: { 204: Nothing },
      },
    },
    async (request, reply) => {
      await withEntitiesLocked(pool, async (connection) => {
        const { keys } = found(await readRejection(connection, request.params.id), 'rejection');
        await withdrawRejection(connection, keys);
      });
      return reply.code(204).send(null);
    },
  );

  api.get(
    '/v1/entities/:id/rejections',
    {
      config: { access: 'investigator' },
      schema: {
        tags,
        operationId: 'listRejections',
        summary: "What an entity's sources are kept apart from, newest first",
        params: ById,
        querystring: PageQuery,
        response: { 200: Page(OwnRejection) },
      },
    },
    async (request) => {
      const sight = await sightOf(service, callerOf(request));
      const entity = found(await seenEntity(pool, sight, request.params.id), 'entity');
      return listRejections(pool, sight, entity, request.query);
    },
  );
}
