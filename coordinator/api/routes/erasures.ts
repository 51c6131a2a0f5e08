import { erase, listErasures } from '../../investigation/retention/erase.js';
import type { Service } from '../../service/service.js';
import { callerOf } from '../access.js';
import type { Api } from '../api.js';
import { Erasure, ErasureRequest } from '../schemas/erasures.js';
import { Page, PageQuery } from '../schemas/shapes.js';

const config = { access: 'administrator' } as const;
const tags = ['retention'];

export function addErasureRoutes(api: Api, service: Service): void {
  api.post(
    '/v1/erasures',
    {
      config,
      schema: {
        tags,
        operationId: 'eraseSubject',
        summary:
          'Erase all that the coordinator holds of a subject. It cannot be undone. A dry run gives 200.',
        body: ErasureRequest,
        response: { 200: Erasure, 201: Erasure },
      },
    },
    async (request, reply) => {
      const erasure = await erase(service, callerOf(request), request.body);
      return reply.code(erasure.dryRun ? 200 : 201).send(erasure);
    },
  );

  api.get(
    '/v1/erasures',
    {
      config,
      schema: {
        tags,
        operationId: 'listErasures',
        summary: 'Who erased how much and when, newest first',
        querystring: PageQuery,
        response: { 200: Page(Erasure) },
      },
    },
    ({ query }) => listErasures(service.pool, query),
  );
}
