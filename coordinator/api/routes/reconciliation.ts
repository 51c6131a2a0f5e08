import formbody from '@fastify/formbody';
import type { FastifyRequest } from 'fastify';
import Type from 'typebox';
import { badInput } from '../../../core/runtime/errors.js';
import type { EntityType } from '../../../core/values/entity-type.js';
import { subjectOf } from '../../service/answers/subject.js';
import type { Site } from '../../federation/site.js';
import { HttpProblem } from '../../service/http-problem.js';
import { manifestOf } from '../../service/reconciliation/manifest.js';
import { reconcile } from '../../service/reconciliation/reconcile.js';
import { suggestProperties, suggestTypes } from '../../service/reconciliation/suggest.js';
import type { Service } from '../../service/service.js';
import { callerOf } from '../access.js';
import type { Api } from '../api.js';
import { credentialOf } from '../authenticate.js';
import { ownOrigin } from '../same-origin.js';
import {
  ByEntity,
  Manifest,
  type QueryBatch,
  QueryForm,
  ResultBatch,
  ServiceAddress,
  ServiceQuery,
  Suggestions,
  SuggestQuery,
} from '../schemas/reconciliation.js';

const ENDPOINT = '/v1/reconcile/:entity';
const tags = ['reconciliation'];
const config = { access: 'investigator', tokenInQuery: true } as const;

const SUGGEST_SERVICES = [
  { path: 'property', operationId: 'suggestProperties', what: 'Attributes', suggest: suggestProperties },
  { path: 'type', operationId: 'suggestTypes', what: 'Types', suggest: suggestTypes },
];

type ServiceRequest = FastifyRequest & {
  readonly params: { readonly entity: string };
  readonly query: ServiceAddress;
};

/** Any page may send these routes a form and read the answer, so they have a scope of their own. */
export async function addReconciliationRoutes(api: Api, service: Service): Promise<void> {
  await api.register(async (scope: Api) => {
    await scope.register(formbody);
    refuseLogins(scope, service);
    allowAnyOrigin(scope);
    addQueryRoutes(scope, service);
    addSuggestRoutes(scope, service);
  });
}

/** A GET here asks the sites, so with a cookie a mere link could make an enquiry in a user's name. */
function refuseLogins(scope: Api, service: Service): void {
  scope.addHook('onRequest', (request, _, done) => {
    if (credentialOf(service, request)?.kind !== 'token') {
      throw new HttpProblem(401, 'This service takes no login. Add an API token to its address as "token".');
    }
    done();
  });
}

function allowAnyOrigin(scope: Api): void {
  // As the response leaves, so that a page can read a refusal too.
  scope.addHook('onSend', (_, reply, payload, done) => {
    reply.header('access-control-allow-origin', '*');
    done(null, payload);
  });
  for (const url of [ENDPOINT, ...SUGGEST_SERVICES.map(({ path }) => `${ENDPOINT}/suggest/${path}`)]) {
    scope.options(url, { config, schema: { hide: true } }, (_, reply) =>
      reply.code(204).header('access-control-allow-headers', '*').send(),
    );
  }
}

function addQueryRoutes(scope: Api, service: Service): void {
  scope.addHook('preValidation', (request, _, done) => {
    parseQueriesIn(request.query);
    parseQueriesIn(request.body);
    done();
  });

  scope.get(
    ENDPOINT,
    {
      config,
      schema: {
        tags,
        operationId: 'getReconciliationService',
        summary: "The service's manifest, or with `queries` their results",
        params: ByEntity,
        querystring: ServiceQuery,
        response: { 200: Type.Union([Manifest, ResultBatch]) },
      },
    },
    async (request) => {
      const { query } = request;
      if (query.queries !== undefined) {
        return answer(service, request, query.queries);
      }
      return manifestOf(ownOrigin(service.settings, request), await entityOf(service, request), query);
    },
  );

  scope.post(
    ENDPOINT,
    {
      config,
      schema: {
        tags,
        operationId: 'reconcile',
        summary: 'The candidates for each of a batch of queries',
        consumes: ['application/x-www-form-urlencoded'],
        params: ByEntity,
        querystring: ServiceAddress,
        body: QueryForm,
        response: { 200: ResultBatch },
      },
    },
    (request) => answer(service, request, request.body.queries),
  );
}

function addSuggestRoutes(scope: Api, service: Service): void {
  for (const { path, operationId, what, suggest } of SUGGEST_SERVICES) {
    scope.get(
      `${ENDPOINT}/suggest/${path}`,
      {
        config,
        schema: {
          tags,
          operationId,
          summary: `${what} that fit what has been typed`,
          params: ByEntity,
          querystring: SuggestQuery,
          response: { 200: Suggestions },
        },
      },
      async (request) => suggest(await entityOf(service, request), request.query),
    );
  }
}

/** A batch is JSON inside a form's field. Once parsed, it is validated with the rest of the request. */
function parseQueriesIn(fields: unknown): void {
  if (typeof fields === 'object' && fields !== null && 'queries' in fields) {
    try {
      fields.queries = typeof fields.queries === 'string' ? JSON.parse(fields.queries) : fields.queries;
    } catch {
      throw badInput(
        '"queries" is not valid JSON. Check its quotes and brackets, and that it is URL-encoded.',
      );
    }
  }
}

function answer(service: Service, request: ServiceRequest, queries: QueryBatch): Promise<ResultBatch> {
  const { purpose = '', dateOrder } = request.query;
  const { entity } = request.params;
  const sites = sitesOf(service, request);
  return reconcile(service, { entity, queries, sites, purpose, dateOrder, investigator: callerOf(request) });
}

async function entityOf(service: Service, request: ServiceRequest): Promise<EntityType> {
  const subject = await subjectOf(service, sitesOf(service, request), { entity: request.params.entity });
  return subject.entity;
}

function sitesOf({ federation }: Service, { query }: ServiceRequest): Site[] {
  return federation.choose(query.sites?.split(',').map((name) => name.trim()));
}
