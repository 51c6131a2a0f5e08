import type { FastifyRequest } from 'fastify';
import { subjectOf } from '../../service/answers/subject.js';
import { withCorrection, withMention, withoutMention } from '../../investigation/text/corrections.js';
import { draftOf, usualEntity } from '../../investigation/text/draft.js';
import { extractAll } from '../../investigation/text/extract.js';
import type { Markup, StoredMention, StoredText } from '../../investigation/text/mention.js';
import { OfflineExtractor } from '../../investigation/text/offline-extractor.js';
import { presentText } from '../../investigation/text/present-text.js';
import { serviceExtractor } from '../../investigation/text/service-extractor.js';
import { changeMarkup, deleteText, listTexts, readText } from '../../investigation/text/texts.js';
import { Slots } from '../../service/concurrency/slots.js';
import { found } from '../../service/http-problem.js';
import type { Service } from '../../service/service.js';
import { callerOf } from '../access.js';
import type { Api } from '../api.js';
import {
  ByMention,
  Draft,
  DraftRequest,
  Extraction,
  ExtractionRequest,
  Extractions,
  ExtractionSummary,
  MentionChange,
  NewMention,
} from '../schemas/extractions.js';
import { ById, Nothing, Page, PageQuery } from '../schemas/shapes.js';

const tags = ['free text'];

/** Room for the most text and keys that a request may have, with every character escaped. */
const MOST_BODY_BYTES = 4_000_000;

const REQUESTS_AT_ONCE = 4;

export function addExtractionRoutes(api: Api, service: Service): void {
  const { pool, settings } = service;
  const offline = new OfflineExtractor(settings.phoneRegion);
  api.addHook('onClose', () => offline.stop());
  const extractor = settings.extractor === undefined ? offline : serviceExtractor(settings.extractor);
  const slots = new Slots(REQUESTS_AT_ONCE, 'texts');

  const correct = async (
    request: FastifyRequest<{ Params: { id: string } }>,
    change: (text: StoredText) => Markup,
  ): Promise<Extraction> =>
    presentText(found(await changeMarkup(pool, callerOf(request).id, request.params.id, change), 'text'));

  api.post(
    '/v1/extractions',
    {
      bodyLimit: MOST_BODY_BYTES,
      config: { access: 'investigator' },
      schema: {
        tags,
        operationId: 'createExtraction',
        summary: 'Find the people, organisations, places, dates, phones and emails in a text, or in rows',
        body: ExtractionRequest,
        response: { 200: Extractions },
      },
    },
    async (request) => {
      const { id } = callerOf(request);
      return { items: await slots.lend(id, () => extractAll(pool, extractor, id, request.body)) };
    },
  );

  api.get(
    '/v1/extractions',
    {
      config: { access: 'investigator' },
      schema: {
        tags,
        operationId: 'listExtractions',
        summary: 'Your texts, newest first',
        querystring: PageQuery,
        response: { 200: Page(ExtractionSummary) },
      },
    },
    (request) => listTexts(pool, callerOf(request).id, request.query),
  );

  api.get(
    '/v1/extractions/:id',
    {
      config: { access: 'investigator' },
      schema: {
        tags,
        operationId: 'getExtraction',
        summary: 'One of your texts, with its mentions',
        params: ById,
        response: { 200: Extraction },
      },
    },
    async (request) =>
      presentText(found(await readText(pool, callerOf(request).id, request.params.id), 'text')),
  );

  api.delete(
    '/v1/extractions/:id',
    {
      config: { access: 'investigator' },
      schema: {
        tags,
        operationId: 'deleteExtraction',
        summary: 'Delete a text and your corrections of it',
        params: ById,
        response: { 204: Nothing },
      },
    },
    async (request, reply) => {
      found(await deleteText(pool, callerOf(request).id, request.params.id), 'text');
      return reply.code(204).send(null);
    },
  );

  api.post(
    '/v1/extractions/:id/mentions',
    {
      config: { access: 'investigator' },
      schema: {
        tags,
        operationId: 'addMention',
        summary: 'Mark a mention that was missed',
        params: ById,
        body: NewMention,
        response: { 201: Extraction },
      },
    },
    async (request, reply) =>
      reply.code(201).send(await correct(request, (text) => withMention(text, request.body))),
  );

  api.patch(
    '/v1/extractions/:id/mentions/:mention',
    {
      config: { access: 'investigator' },
      schema: {
        tags,
        operationId: 'correctMention',
        summary: "Correct a mention's kind or text",
        params: ByMention,
        body: MentionChange,
        response: { 200: Extraction },
      },
    },
    (request) =>
      correct(request, (text) => withCorrection(text, mentionIn(text, request.params.mention), request.body)),
  );

  api.delete(
    '/v1/extractions/:id/mentions/:mention',
    {
      config: { access: 'investigator' },
      schema: {
        tags,
        operationId: 'deleteMention',
        summary: 'Delete a mention',
        params: ByMention,
        response: { 200: Extraction },
      },
    },
    (request) => correct(request, (text) => withoutMention(text, mentionIn(text, request.params.mention))),
  );

  api.post(
    '/v1/extractions/:id/draft',
    {
      config: { access: 'investigator' },
      schema: {
        tags,
        operationId: 'draftEnquiry',
        summary: 'The values of an enquiry, from some mentions. No site is sent them.',
        params: ById,
        body: DraftRequest,
        response: { 200: Draft },
      },
    },
    async (request) => {
      const text = found(await readText(pool, callerOf(request).id, request.params.id), 'text');
      const mentions = [...new Set(request.body.mentions)].map((id) => mentionIn(text, id));
      const { entity } = await subjectOf(service, service.federation.sites, {
        entity: request.body.entity ?? usualEntity(mentions).name,
      });
      return draftOf(entity, text, mentions);
    },
  );
}

function mentionIn({ mentions }: StoredText, id: string): StoredMention {
  return found(
    mentions.find((mention) => mention.id === id.toLowerCase()),
    'mention',
  );
}
