import { createWatch } from '../../investigation/watches/create-watch.js';
import { countHits, listHits, markSeen, readHits } from '../../investigation/watches/hits.js';
import { runOnRequest } from '../../investigation/watches/run-on-request.js';
import { changeWatch, deleteWatch, listWatches, readWatch } from '../../investigation/watches/watches.js';
import { ownerSeenBy } from '../../service/accounts/roles.js';
import { found, HttpProblem } from '../../service/http-problem.js';
import type { Service } from '../../service/service.js';
import { readEnquiryById } from '../../store/enquiries.js';
import { callerOf, ownerListed } from '../access.js';
import type { Api } from '../api.js';
import { ById, Nothing, Page } from '../schemas/shapes.js';
import {
  Hit,
  HitCounts,
  HitQuery,
  NewWatch,
  SeenRequest,
  Watch,
  WatchChange,
  WatchQuery,
  WatchRun,
} from '../schemas/watches.js';

const config = { access: 'investigator' } as const;
const tags = ['watches'];

export function addWatchRoutes(api: Api, service: Service): void {
  const { pool } = service;
  const watchSeen = async (id: string, owner: string | null): Promise<Watch> =>
    found(await readWatch(pool, id, owner), 'watch');

  api.post(
    '/v1/watches',
    {
      config,
      schema: {
        tags,
        operationId: 'createWatch',
        summary: 'Watch one of your enquiries',
        body: NewWatch,
        response: { 201: Watch },
      },
    },
    async (request, reply) => {
      const saved = await readEnquiryById(pool, request.body.enquiry, callerOf(request).id);
      const id = await createWatch(service, found(saved, 'enquiry of your own'), request.body);
      const watch = await watchSeen(id, null);
      return reply.code(201).header('location', `/v1/watches/${id}`).send(watch);
    },
  );

  api.get(
    '/v1/watches',
    {
      config,
      schema: {
        tags,
        operationId: 'listWatches',
        summary: 'Your watches, newest first',
        querystring: WatchQuery,
        response: { 200: Page(Watch) },
      },
    },
    (request) => listWatches(pool, ownerListed(request, request.query), request.query),
  );

  api.get(
    '/v1/watches/:id',
    {
      config,
      schema: {
        tags,
        operationId: 'getWatch',
        summary: 'A watch, with what it knows of each site',
        params: ById,
        response: { 200: Watch },
      },
    },
    (request) => watchSeen(request.params.id, ownerSeenBy(callerOf(request))),
  );

  api.patch(
    '/v1/watches/:id',
    {
      config,
      schema: {
        tags,
        operationId: 'changeWatch',
        summary: "Change a watch's name, mode or period",
        description: "An administrator may switch off anyone's.",
        params: ById,
        body: WatchChange,
        response: { 200: Watch },
      },
    },
    async (request) => {
      const caller = callerOf(request);
      const { id, investigator } = await watchSeen(request.params.id, ownerSeenBy(caller));
      const isOwn = investigator.id === caller.id;
      if (!isOwn && request.body.mode !== 'off') {
        throw new HttpProblem(
          403,
          "A watch asks in its owner's name, so you may only switch it off or delete it. Ask its owner.",
        );
      }
      await changeWatch(pool, id, isOwn ? request.body : { mode: 'off' });
      return watchSeen(id, null);
    },
  );

  api.delete(
    '/v1/watches/:id',
    {
      config,
      schema: {
        tags,
        operationId: 'deleteWatch',
        summary: 'Delete a watch and its hits',
        params: ById,
        response: { 204: Nothing },
      },
    },
    async (request, reply) => {
      const { id } = await watchSeen(request.params.id, ownerSeenBy(callerOf(request)));
      await deleteWatch(pool, id);
      return reply.code(204).send(null);
    },
  );

  api.post(
    '/v1/watches/:id/run',
    {
      config,
      schema: {
        tags,
        operationId: 'runWatch',
        summary: 'Bring a watch up to date now',
        description: "Only for the watch's owner, in whose name the sites are asked.",
        params: ById,
        response: { 200: WatchRun },
      },
    },
    async (request) => {
      const { id } = await watchSeen(request.params.id, callerOf(request).id);
      const { hits, bytes } = await runOnRequest(service, id);
      return { watch: await watchSeen(id, null), hits: await readHits(pool, hits), bytes };
    },
  );

  api.get(
    '/v1/hits',
    {
      config,
      schema: {
        tags,
        operationId: 'listHits',
        summary: 'What your watches have reported, newest first',
        description: "An administrator may name anyone's watch.",
        querystring: HitQuery,
        response: { 200: Page(Hit) },
      },
    },
    async (request) => {
      const caller = callerOf(request);
      const { watch } = request.query;
      const owner = watch === undefined ? caller : (await watchSeen(watch, ownerSeenBy(caller))).investigator;
      return listHits(pool, owner.id, request.query);
    },
  );

  api.get(
    '/v1/hits/counts',
    {
      config,
      schema: {
        tags,
        operationId: 'countHits',
        summary: 'How many hits you have not seen',
        response: { 200: HitCounts },
      },
    },
    (request) => countHits(pool, callerOf(request).id),
  );

  api.post(
    '/v1/hits/seen',
    {
      config,
      schema: {
        tags,
        operationId: 'markHitsSeen',
        summary: 'Mark some of your hits as seen',
        body: SeenRequest,
        response: { 200: HitCounts },
      },
    },
    async (request) => {
      const { id } = callerOf(request);
      await markSeen(pool, id, request.body.hits);
      return countHits(pool, id);
    },
  );
}
