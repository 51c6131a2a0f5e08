import type { FastifyRequest } from 'fastify';
import { decideReview } from '../../investigation/merges/verdicts.js';
import { ownerSeenBy } from '../../service/accounts/roles.js';
import { found } from '../../service/http-problem.js';
import type { Service } from '../../service/service.js';
import { labelTable } from '../../store/labels.js';
import { countReviews, listReviews, readReview } from '../../store/reviews.js';
import { callerOf } from '../access.js';
import type { Api } from '../api.js';
import { csvDownload, CsvFile } from '../download.js';
import { LabelQuery, Review, ReviewChange, ReviewCounts, ReviewQuery } from '../schemas/reviews.js';
import { ById, Page } from '../schemas/shapes.js';

const tags = ['reviews'];

export function addReviewRoutes(api: Api, service: Service): void {
  const { pool } = service;

  api.get(
    '/v1/reviews',
    {
      config: { access: 'investigator' },
      schema: {
        tags,
        operationId: 'listReviews',
        summary:
          'The `possible` pairs. By default open ones come oldest first, and any other list newest first.',
        querystring: ReviewQuery,
        response: { 200: Page(Review) },
      },
    },
    (request) => listReviews(pool, ownerFor(request), request.query),
  );

  api.get(
    '/v1/reviews/counts',
    {
      config: { access: 'investigator' },
      schema: {
        tags,
        operationId: 'countReviews',
        summary: 'How many pairs have each verdict',
        response: { 200: ReviewCounts },
      },
    },
    (request) => countReviews(pool, ownerFor(request)),
  );

  api.get(
    '/v1/reviews/labels.csv',
    {
      config: { access: 'reviewer' },
      schema: {
        tags,
        operationId: 'downloadLabels',
        summary: 'The decided pairs, as a table of labels',
        querystring: LabelQuery,
        response: { 200: CsvFile },
      },
    },
    ({ query }, reply) => csvDownload(reply, 'labels', labelTable(pool, query.entity)),
  );

  api.get(
    '/v1/reviews/:id',
    {
      config: { access: 'investigator' },
      schema: {
        tags,
        operationId: 'getReview',
        summary: 'One pair',
        params: ById,
        response: { 200: Review },
      },
    },
    async (request) => found(await readReview(pool, ownerFor(request), request.params.id), 'review'),
  );

  api.patch(
    '/v1/reviews/:id',
    {
      config: { access: 'reviewer' },
      schema: {
        tags,
        operationId: 'decideReview',
        summary: 'Confirm or reject a pair, or with `open` undo that',
        params: ById,
        body: ReviewChange,
        response: { 200: Review },
      },
    },
    async (request) => {
      const review = found(await readReview(pool, null, request.params.id), 'review');
      return found(await decideReview(service, callerOf(request).id, review, request.body), 'review');
    },
  );
}

function ownerFor(request: FastifyRequest): string | null {
  return ownerSeenBy(callerOf(request), 'reviewer');
}
