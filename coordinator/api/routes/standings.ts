import { ownerSeenBy } from '../../service/accounts/roles.js';
import { sightOf } from '../../investigation/entities/sight.js';
import { standingsOfEnquiry, standingsOfReview } from '../../investigation/merges/standings.js';
import { found } from '../../service/http-problem.js';
import type { Service } from '../../service/service.js';
import { readEnquiryById } from '../../store/enquiries.js';
import { readReview } from '../../store/reviews.js';
import { callerOf } from '../access.js';
import type { Api } from '../api.js';
import { Standings } from '../schemas/merges.js';
import { ById } from '../schemas/shapes.js';

const tags = ['entities'];

export function addStandingRoutes(api: Api, service: Service): void {
  const { pool } = service;

  api.get(
    '/v1/enquiries/:id/standings',
    {
      config: { access: 'investigator' },
      schema: {
        tags,
        operationId: 'listStandings',
        summary: "Which of an enquiry's matches are merged, may be, or have been rejected",
        params: ById,
        response: { 200: Standings },
      },
    },
    async (request) => {
      const caller = callerOf(request);
      const saved = found(await readEnquiryById(pool, request.params.id, ownerSeenBy(caller)), 'enquiry');
      return { items: await standingsOfEnquiry(service, await sightOf(service, caller), saved) };
    },
  );

  api.get(
    '/v1/reviews/:id/standings',
    {
      config: { access: 'investigator' },
      schema: {
        tags,
        operationId: 'listReviewStandings',
        summary: "Whether a review's pair is merged, may be, or has been rejected",
        params: ById,
        response: { 200: Standings },
      },
    },
    async (request) => {
      const caller = callerOf(request);
      const review = found(
        await readReview(pool, ownerSeenBy(caller, 'reviewer'), request.params.id),
        'review',
      );
      return { items: await standingsOfReview(service, await sightOf(service, caller), review) };
    },
  );
}
