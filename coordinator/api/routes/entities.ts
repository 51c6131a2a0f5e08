import type { FastifyRequest } from 'fastify';
import { pinValue, unpin } from '../../investigation/entities/pins.js';
import { profileOf, purposeOf } from '../../investigation/entities/profile.js';
import { reread } from '../../investigation/entities/reread.js';
import { searchEntities } from '../../investigation/entities/search.js';
import { type SeenEntity, seenEntity, sightOf } from '../../investigation/entities/sight.js';
import { found } from '../../service/http-problem.js';
import type { Service } from '../../service/service.js';
import { callerOf } from '../access.js';
import type { Api } from '../api.js';
import {
  ByAttribute,
  Entity,
  EntityQuery,
  EntitySummary,
  PinRequest,
  ReadRequest,
} from '../schemas/entities.js';
import { ById, Page } from '../schemas/shapes.js';

const tags = ['entities'];
const config = { access: 'investigator' } as const;

export function addEntityRoutes(api: Api, service: Service): void {
  const { pool, federation } = service;

  /** Gives the profile as it is after the change. */
  const profile = async (
    request: FastifyRequest<{ Params: { id: string } }>,
    change?: (entity: SeenEntity) => Promise<void>,
  ): Promise<Entity> => {
    const sight = await sightOf(service, callerOf(request));
    const read = async (): Promise<SeenEntity> =>
      found(await seenEntity(pool, sight, request.params.id), 'entity');
    await change?.(await read());
    return profileOf(federation, sight, await read());
  };

  api.get(
    '/v1/entities',
    {
      config,
      schema: {
        tags,
        operationId: 'listEntities',
        summary: 'Entities, newest first. A page may be short, or empty, and still have a `next`.',
        querystring: EntityQuery,
        response: { 200: Page(EntitySummary) },
      },
    },
    async (request) => searchEntities(pool, await sightOf(service, callerOf(request)), request.query),
  );

  api.get(
    '/v1/entities/:id',
    {
      config,
      schema: {
        tags,
        operationId: 'getEntity',
        summary: "An entity's profile, with its records as they were last read",
        params: ById,
        response: { 200: Entity },
      },
    },
    (request) => profile(request),
  );

  api.post(
    '/v1/entities/:id/read',
    {
      config,
      schema: {
        tags,
        operationId: 'rereadEntity',
        summary: "Read an entity's records again, from their sites",
        params: ById,
        body: ReadRequest,
        response: { 200: Entity },
      },
    },
    (request) =>
      profile(request, (entity) =>
        reread(service, callerOf(request), entity, request.body.purpose ?? purposeOf(entity)),
      ),
  );

  api.put(
    '/v1/entities/:id/pins/:attribute',
    {
      config,
      schema: {
        tags,
        operationId: 'pinValue',
        summary: 'Prefer one value of an attribute, whatever the rule says',
        params: ByAttribute,
        body: PinRequest,
        response: { 200: Entity },
      },
    },
    (request) =>
      profile(request, (entity) =>
        pinValue(pool, callerOf(request).id, entity, request.params.attribute, request.body),
      ),
  );

  api.delete(
    '/v1/entities/:id/pins/:attribute',
    {
      config,
      schema: {
        tags,
        operationId: 'unpinValue',
        summary: 'Leave the preferred value to the rule',
        params: ByAttribute,
        response: { 200: Entity },
      },
    },
    (request) => profile(request, (entity) => unpin(pool, entity, request.params.attribute)),
  );
}
