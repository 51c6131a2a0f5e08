import swagger from '@fastify/swagger';
import type { Api } from './api.js';
import { SESSION_COOKIE } from './cookies.js';
import { Problem } from './schemas/shapes.js';

const PROBLEM = { description: 'An error.', content: { 'application/problem+json': { schema: Problem } } };

/** Serves /openapi.json, made from the schemas of the routes that are added after this. */
export async function addOpenApi(api: Api): Promise<void> {
  await api.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'Matchtree coordinator', version: '1' },
      components: {
        securitySchemes: {
          token: { type: 'http', scheme: 'bearer' },
          login: {
            type: 'apiKey',
            in: 'cookie',
            name: SESSION_COOKIE,
            description: 'Over HTTPS its name begins with __Host-.',
          },
        },
      },
    },
    transform({ schema, url, route }) {
      const { access = 'anyone' } = route.config ?? {};
      const security: Record<string, string[]>[] = access === 'anyone' ? [] : [{ token: [] }, { login: [] }];
      const response = Object.assign({}, schema.response, { default: PROBLEM });
      return { url, schema: { ...schema, response, security, 'x-role': access } };
    },
  });
  let document: string | undefined;
  api.get('/openapi.json', { schema: { hide: true } }, (_, reply) =>
    reply.type('application/json').send((document ??= withNamedSchemas(api.swagger()))),
  );
}

/** Moves each schema that has a title among the components, so that a generated client has one type for it. */
function withNamedSchemas(document: { paths?: object; components?: object }): string {
  const schemas: Record<string, unknown> = {};
  const paths: unknown = JSON.parse(JSON.stringify(document.paths), (_, part: unknown) => {
    if (typeof part !== 'object' || part === null || !('title' in part) || typeof part.title !== 'string') {
      return part;
    }
    schemas[part.title] = part;
    return { $ref: `#/components/schemas/${part.title}` };
  });
  return JSON.stringify({ ...document, paths, components: { ...document.components, schemas } });
}
