import { createServer, maxHeaderSize } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import cookie from '@fastify/cookie';
import helmet from '@fastify/helmet';
import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox';
import { fastify } from 'fastify';
import { HttpProblem } from '../service/http-problem.js';
import type { Service } from '../service/service.js';
import { guardAccess } from './access.js';
import type { Api } from './api.js';
import { addConsole } from './console-files.js';
import { addOpenApi } from './openapi.js';
import { sendProblem } from './problem.js';
import { addAccountRoutes } from './routes/accounts.js';
import { addEnquiryRoutes } from './routes/enquiries.js';
import { addEntityRoutes } from './routes/entities.js';
import { addErasureRoutes } from './routes/erasures.js';
import { addExportRoutes } from './routes/exports.js';
import { addExtractionRoutes } from './routes/extractions.js';
import { addHealthRoutes } from './routes/health.js';
import { addHookRoutes } from './routes/hooks.js';
import { addJobRoutes } from './routes/jobs.js';
import { addLedgerRoutes } from './routes/ledger.js';
import { addMergeRoutes } from './routes/merges.js';
import { addModelRoutes } from './routes/models.js';
import { addReconciliationRoutes } from './routes/reconciliation.js';
import { addRejectionRoutes } from './routes/rejections.js';
import { addRelationRoutes } from './routes/relations.js';
import { addReviewRoutes } from './routes/reviews.js';
import { addSettingsRoutes } from './routes/settings.js';
import { addSiteRoutes } from './routes/sites.js';
import { addStandingRoutes } from './routes/standings.js';
import { addTrainingRoutes } from './routes/trainings.js';
import { addWatchRoutes } from './routes/watches.js';
import { compileValidator } from './validation.js';

/** Longer than a proxy keeps a quiet connection, so that it never reuses one as we close it. */
const SERVER_OPTIONS = { keepAliveTimeout: 72_000, requestTimeout: 600_000 };

/** Longer than an enquiry's latest deadline, for which its stream of events may be silent. */
const STALLED_MS = 330_000;

const ROUTES: readonly ((api: Api, service: Service) => void | Promise<void>)[] = [
  addHealthRoutes,
  addAccountRoutes,
  addEnquiryRoutes,
  addSiteRoutes,
  addJobRoutes,
  addModelRoutes,
  addTrainingRoutes,
  addReviewRoutes,
  addLedgerRoutes,
  addReconciliationRoutes,
  addEntityRoutes,
  addMergeRoutes,
  addStandingRoutes,
  addRejectionRoutes,
  addRelationRoutes,
  addWatchRoutes,
  addExtractionRoutes,
  addHookRoutes,
  addSettingsRoutes,
  addExportRoutes,
  addErasureRoutes,
];

export async function createApp(service: Service): Promise<Api> {
  const { settings, log } = service;
  const api = fastify({
    trustProxy: settings.proxies.length > 0 && [...settings.proxies],
    // Its own refusal is not a problem document.
    return503OnClosing: false,
    // The schemas limit each part of a path, and their refusals name the limit.
    routerOptions: { maxParamLength: maxHeaderSize },
    frameworkErrors: (error, _, reply) => void sendProblem(reply, error, log),
    serverFactory: (handler) =>
      settings.https === undefined
        ? createServer(SERVER_OPTIONS, handler)
        : createSecureServer({ ...SERVER_OPTIONS, ...settings.https }, handler),
  }).withTypeProvider<TypeBoxTypeProvider>();

  api.setValidatorCompiler(compileValidator);
  api.setErrorHandler((error, _, reply) => sendProblem(reply, error, log));
  // A form on another site can send this type without asking, which it cannot do with JSON.
  api.removeContentTypeParser('text/plain');
  await api.register(cookie);
  await api.register(helmet, {
    contentSecurityPolicy: {
      useDefaults: false,
      directives: {
        defaultSrc: ["'self'"],
        imgSrc: ["'self'", 'data:'],
        ...{ objectSrc: ["'none'"], baseUri: ["'none'"], frameAncestors: ["'none'"], formAction: ["'self'"] },
      },
    },
    strictTransportSecurity: { includeSubDomains: false },
  });
  addBookkeeping(api, service);
  limitConnections(api);
  guardAccess(api, service);

  await addOpenApi(api);
  for (const addRoutes of ROUTES) {
    await addRoutes(api, service);
  }
  await addConsole(api);
  return api;
}

function limitConnections(api: Api): void {
  let isClosing = false;
  api.addHook('preClose', (done) => {
    isClosing = true;
    done();
  });
  api.addHook('onRequest', (_request, _reply, done) => {
    done(isClosing ? new HttpProblem(503, 'This coordinator is stopping. Try again.') : undefined);
  });
  // Node limits only the time to receive. A client that stops reading would keep its place among the exports.
  api.addHook('onSend', (_request, reply, _payload, done) => {
    reply.raw.setTimeout(STALLED_MS);
    done();
  });
}

function addBookkeeping(api: Api, { log }: Service): void {
  api.addHook('onRequest', (request, reply, done) => {
    if (request.url.startsWith('/v1/')) {
      reply.header('cache-control', 'no-store');
    }
    done();
  });
  api.addHook('onResponse', ({ method, routeOptions }, { statusCode: status, elapsedTime }, done) => {
    // The route's pattern, since an address or a query may hold a value or a token.
    const route = routeOptions.url;
    if (route?.startsWith('/v1/') === true) {
      log.info({ event: 'request', method, route, status, milliseconds: Number(elapsedTime.toFixed(1)) });
    }
    done();
  });
}
