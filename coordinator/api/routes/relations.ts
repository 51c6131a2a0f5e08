import type { FastifyRequest } from 'fastify';
import { type Sight, sightOf } from '../../investigation/entities/sight.js';
import { follow } from '../../investigation/relations/follow.js';
import { neighbourhoodOf } from '../../investigation/relations/neighbourhood.js';
import { findRelation, listRelations } from '../../investigation/relations/read-relations.js';
import {
  changeRelation,
  createRelation,
  deleteRelation,
} from '../../investigation/relations/record-relations.js';
import type { Service } from '../../service/service.js';
import { callerOf } from '../access.js';
import type { Api } from '../api.js';
import {
  Followed,
  FollowRequest,
  Neighbourhood,
  NeighbourhoodQuery,
  NewRelation,
  Relation,
  RelationChange,
  RelationQuery,
} from '../schemas/relations.js';
import { ById, Nothing, Page } from '../schemas/shapes.js';

const config = { access: 'investigator' } as const;
const tags = ['relations'];

export function addRelationRoutes(api: Api, service: Service): void {
  const { pool } = service;
  const sightFor = (request: FastifyRequest): Promise<Sight> => sightOf(service, callerOf(request));

  api.get(
    '/v1/relations',
    {
      config,
      schema: {
        tags,
        operationId: 'listRelations',
        summary: 'Relations, newest first. A page may be short and still have a `next`.',
        querystring: RelationQuery,
        response: { 200: Page(Relation) },
      },
    },
    async (request) => listRelations(pool, await sightFor(request), request.query),
  );

  api.post(
    '/v1/relations',
    {
      config,
      schema: {
        tags,
        operationId: 'createRelation',
        summary: 'Record a relation between two entities, or of one to itself',
        body: NewRelation,
        response: { 201: Relation },
      },
    },
    async (request, reply) => {
      const relation = await createRelation(pool, await sightFor(request), callerOf(request), request.body);
      return reply.code(201).send(relation);
    },
  );

  api.post(
    '/v1/relations/follow',
    {
      config,
      schema: {
        tags,
        operationId: 'followRelation',
        summary: "Ask a record's site for its links of one relation, and keep them",
        body: FollowRequest,
        response: { 200: Followed },
      },
    },
    (request) => follow(service, callerOf(request), request.body),
  );

  api.get(
    '/v1/relations/:id',
    {
      config,
      schema: {
        tags,
        operationId: 'getRelation',
        summary: 'One relation',
        params: ById,
        response: { 200: Relation },
      },
    },
    async (request) => findRelation(pool, await sightFor(request), request.params.id),
  );

  api.patch(
    '/v1/relations/:id',
    {
      config,
      schema: {
        tags,
        operationId: 'changeRelation',
        summary: 'Replace its attributes, start or end. For its author or a reviewer.',
        params: ById,
        body: RelationChange,
        response: { 200: Relation },
      },
    },
    async (request) =>
      changeRelation(pool, await sightFor(request), callerOf(request), request.params.id, request.body),
  );

  api.delete(
    '/v1/relations/:id',
    {
      config,
      schema: {
        tags,
        operationId: 'deleteRelation',
        summary: 'Delete it. For its author or a reviewer.',
        params: ById,
        response: { 204: Nothing },
      },
    },
    async (request, reply) => {
      await deleteRelation(pool, await sightFor(request), callerOf(request), request.params.id);
      return reply.code(204).send(null);
    },
  );

  api.get(
    '/v1/entities/:id/neighbourhood',
    {
      config,
      schema: {
        tags,
        operationId: 'getNeighbourhood',
        summary: 'The entities within some steps of this one, and the relations that lead to them',
        params: ById,
        querystring: NeighbourhoodQuery,
        response: { 200: Neighbourhood },
      },
    },
    async (request) =>
      neighbourhoodOf(pool, await sightFor(request), request.params.id, request.query.depth ?? 1),
  );
}
