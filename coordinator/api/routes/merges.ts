import { badInput } from '../../../core/runtime/errors.js';
import type { Database } from '../../../core/runtime/postgres.js';
import { withEntitiesLocked } from '../../investigation/entities/lock.js';
import { ownerSeenBy } from '../../service/accounts/roles.js';
import type { Caller } from '../../service/accounts/users.js';
import { seenEntity, type Sight, sightOf, visibleEntities } from '../../investigation/entities/sight.js';
import { byEntity, readWithMates } from '../../investigation/entities/sources.js';
import { listMerges, type Logged, readMerge } from '../../investigation/merges/log.js';
import { merge } from '../../investigation/merges/merge.js';
import {
  type Pairs,
  pairsOfEnquiry,
  pairsOfReview,
  requireConfirmed,
  sourcesOf,
} from '../../investigation/merges/pairs.js';
import { splitOff, undoMerge } from '../../investigation/merges/split.js';
import { found } from '../../service/http-problem.js';
import type { Service } from '../../service/service.js';
import { readEnquiryById } from '../../store/enquiries.js';
import { readReview } from '../../store/reviews.js';
import { callerOf, requireRole } from '../access.js';
import type { Api } from '../api.js';
import { Merge, MergeOutcome, MergeRequest, SplitRequest, UndoRequest } from '../schemas/merges.js';
import { ById, Page, PageQuery } from '../schemas/shapes.js';

const tags = ['entities'];

export function addMergeRoutes(api: Api, service: Service): void {
  const { pool } = service;
  const outcomeOf = async (sight: Sight, logged: Logged): Promise<MergeOutcome> => ({
    merge: logged.merge,
    entities: [...new Set((await visibleEntities(pool, sight, logged.entities)).values())],
  });

  api.post(
    '/v1/entities/merges',
    {
      config: { access: 'investigator' },
      schema: {
        tags,
        operationId: 'createMerge',
        summary: 'Merge matches, or entities. If a hook or a rejected pair refuses it, 409 gives the reason.',
        body: MergeRequest,
        response: { 201: MergeOutcome },
      },
    },
    async (request, reply) => {
      const by = callerOf(request);
      const { entities = [], note = '' } = request.body;
      const sight = await sightOf(service, by);
      if (entities.length > 0) {
        requireRole(by, 'reviewer');
        const visible = await visibleEntities(pool, sight, entities);
        entities.forEach((id) => found(visible.get(id.toLowerCase()), 'entity'));
      }
      const pairs = await pairsNamed(service, by, request.body);
      const confirm = (database: Database): Promise<void> => requireConfirmed(database, pairs?.reviews ?? []);
      const seen = pairs === undefined ? [] : await sourcesOf(service, pairs);
      const logged = await merge(service, sight, { by, note, seen, entities, confirm });
      return reply.code(201).send(await outcomeOf(sight, logged));
    },
  );

  api.post(
    '/v1/entities/merges/:id/undo',
    {
      config: { access: 'investigator' },
      schema: {
        tags,
        operationId: 'undoMerge',
        summary: "Undo a merge, as if it had never been made. To undo another user's needs a reviewer.",
        params: ById,
        body: UndoRequest,
        response: { 201: MergeOutcome },
      },
    },
    async (request, reply) => {
      const by = callerOf(request);
      const sight = await sightOf(service, by);
      const logged = await withEntitiesLocked(pool, async (connection) => {
        const made = await readMerge(connection, request.params.id);
        const affected = await readWithMates(connection, made?.sources.map(({ id }) => id) ?? []);
        const isSeen = [...byEntity(affected).values()].every((sources) => sight.sees(sources));
        const seen = found(isSeen ? made : undefined, 'merge');
        requireRole(by, seen.by.id === by.id ? 'investigator' : 'reviewer');
        return undoMerge(connection, by, seen, affected, request.body.note ?? '');
      });
      return reply.code(201).send(await outcomeOf(sight, logged));
    },
  );

  api.post(
    '/v1/entities/:id/split',
    {
      config: { access: 'reviewer' },
      schema: {
        tags,
        operationId: 'splitEntity',
        summary: 'Take one source out of an entity',
        params: ById,
        body: SplitRequest,
        response: { 201: MergeOutcome },
      },
    },
    async (request, reply) => {
      const by = callerOf(request);
      const sight = await sightOf(service, by);
      const logged = await withEntitiesLocked(pool, async (connection) => {
        const entity = found(await seenEntity(connection, sight, request.params.id), 'entity');
        return splitOff(connection, by, entity, request.body);
      });
      return reply.code(201).send(await outcomeOf(sight, logged));
    },
  );

  api.get(
    '/v1/entities/:id/merges',
    {
      config: { access: 'investigator' },
      schema: {
        tags,
        operationId: 'listMerges',
        summary: "The merges and splits of an entity's sources, newest first",
        params: ById,
        querystring: PageQuery,
        response: { 200: Page(Merge) },
      },
    },
    async (request) => {
      const sight = await sightOf(service, callerOf(request));
      const { sources } = found(await seenEntity(pool, sight, request.params.id), 'entity');
      return listMerges(
        pool,
        sources.map(({ id }) => id),
        request.query,
      );
    },
  );
}

async function pairsNamed(
  service: Service,
  caller: Caller,
  request: MergeRequest,
): Promise<Pairs | undefined> {
  const { enquiry, records, review, entities = [] } = request;
  const { pool } = service;
  if (enquiry !== undefined && records !== undefined && review === undefined) {
    const saved = found(await readEnquiryById(pool, enquiry, ownerSeenBy(caller)), 'enquiry');
    return pairsOfEnquiry(service, saved, records);
  }
  if (enquiry !== undefined || records !== undefined || (review === undefined && entities.length < 2)) {
    throw badInput(
      'A merge names an "enquiry" with its "records", or a "review", or two or more "entities".',
    );
  }
  return review === undefined
    ? undefined
    : pairsOfReview(
        service,
        found(await readReview(pool, ownerSeenBy(caller, 'reviewer'), review), 'review'),
      );
}
