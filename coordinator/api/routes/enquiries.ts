import { Readable } from 'node:stream';
import Type from 'typebox';
import { ownerSeenBy } from '../../service/accounts/roles.js';
import { explainAbsence } from '../../service/answers/explain-absence.js';
import { makeEnquiry, type StartedEnquiry } from '../../service/answers/make-enquiry.js';
import { found } from '../../service/http-problem.js';
import type { Service } from '../../service/service.js';
import { listEnquiries, readEnquiryById, withResults } from '../../store/enquiries.js';
import { callerOf, ownerListed } from '../access.js';
import type { Api } from '../api.js';
import { problemOf } from '../problem.js';
import {
  Enquiry,
  EnquiryEvent,
  EnquiryQuery,
  EnquiryRequest,
  EnquirySummary,
  WhyNot,
  WhyNotRequest,
} from '../schemas/enquiries.js';
import { ById, Page } from '../schemas/shapes.js';

const JSON_LINES = 'application/x-ndjson';

const config = { access: 'investigator' } as const;
const tags = ['enquiries'];

export function addEnquiryRoutes(api: Api, service: Service): void {
  const { pool } = service;

  api.post(
    '/v1/enquiries',
    {
      config,
      schema: {
        tags,
        operationId: 'makeEnquiry',
        summary: 'Ask the sites about one person or thing',
        description: `With "Accept: ${JSON_LINES}", each site's answer is streamed as it arrives.`,
        body: EnquiryRequest,
        response: {
          201: Enquiry,
          200: { content: { [JSON_LINES]: { schema: Type.Unsafe<Readable>(EnquiryEvent) } } },
        },
      },
    },
    async (request, reply) => {
      const started = await makeEnquiry(service, callerOf(request), request.body);
      reply.header('location', `/v1/enquiries/${started.enquiry.id}`);
      if (request.headers.accept?.includes(JSON_LINES) === true) {
        const lines = Readable.from(eventsOf(started, service)).map((event) => `${JSON.stringify(event)}\n`);
        // Asks a proxy such as nginx not to hold the lines back.
        return reply.code(200).type(JSON_LINES).header('x-accel-buffering', 'no').send(lines);
      }
      const results = (await Promise.all(started.answers)).flatMap((answer) => answer.results);
      return reply.code(201).send(withResults(started.enquiry, results));
    },
  );

  api.get(
    '/v1/enquiries',
    {
      config,
      schema: {
        tags,
        operationId: 'listEnquiries',
        summary: 'Your enquiries, newest first',
        querystring: EnquiryQuery,
        response: { 200: Page(EnquirySummary) },
      },
    },
    (request) => listEnquiries(pool, ownerListed(request, request.query), request.query),
  );

  api.get(
    '/v1/enquiries/:id',
    {
      config,
      schema: {
        tags,
        operationId: 'getEnquiry',
        summary: 'An enquiry, with its answer as it was given',
        params: ById,
        response: { 200: Enquiry },
      },
    },
    async (request) =>
      found(await readEnquiryById(pool, request.params.id, ownerSeenBy(callerOf(request))), 'enquiry')
        .enquiry,
  );

  api.post(
    '/v1/enquiries/:id/why-not',
    {
      config,
      schema: {
        tags,
        operationId: 'explainAbsence',
        summary: 'Why not this record?',
        description: "Only for the enquiry's own investigator, in whose name the site is asked.",
        params: ById,
        body: WhyNotRequest,
        response: { 200: WhyNot },
      },
    },
    async (request) => {
      const saved = await readEnquiryById(pool, request.params.id, callerOf(request).id);
      return explainAbsence(service, found(saved, 'enquiry of your own'), request.body);
    },
  );
}

async function* eventsOf(
  { enquiry, answers }: StartedEnquiry,
  { log }: Service,
): AsyncGenerator<EnquiryEvent> {
  yield { event: 'started', enquiry };
  const awaited = new Map(answers.map((answer, index) => [enquiry.asked[index], answer]));
  let complete = true;
  try {
    while (awaited.size > 0) {
      const { site, results } = await Promise.race(awaited.values());
      awaited.delete(site);
      complete &&= results.every(({ status }) => status === 'complete');
      yield { event: 'answered', site, results };
    }
  } catch (error) {
    // The status has been sent already.
    yield { event: 'failed', detail: problemOf(error, log).detail };
    return;
  }
  yield { event: 'finished', complete };
}
