import Type from 'typebox';
import type { Service } from '../../service/service.js';
import type { Api } from '../api.js';

const Readiness = Type.Object({ ready: Type.Boolean(), problems: Type.Array(Type.String()) });

export function addHealthRoutes(api: Api, { pool }: Service): void {
  api.get(
    '/healthz',
    {
      schema: {
        tags: ['health'],
        operationId: 'getHealth',
        summary: 'Whether the process is alive',
        response: { 200: Type.Object({ alive: Type.Boolean() }) },
      },
    },
    () => ({ alive: true }),
  );

  api.get(
    '/readyz',
    {
      schema: {
        tags: ['health'],
        operationId: 'getReadiness',
        summary: 'Whether its database answers. A site that is down does not count.',
        response: { 200: Readiness, 503: Readiness },
      },
    },
    async (_, reply) => {
      const problems = await pool.query('SELECT').then(
        () => [],
        () => ['The database is not answering.'],
      );
      const ready = problems.length === 0;
      return reply.code(ready ? 200 : 503).send({ ready, problems });
    },
  );
}
