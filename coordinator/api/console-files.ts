import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import files from '@fastify/static';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { HttpProblem } from '../service/http-problem.js';
import type { Api } from './api.js';

/** Vite's output, seen from this file when it is compiled, and when it is run as source. */
const BUILT = ['../console/built/', '../../dist/coordinator/console/built/'].map((path) =>
  fileURLToPath(new URL(path, import.meta.url)),
);

/** Serves the console's files. Its pages have addresses of their own, which all get the same document. */
export async function addConsole(api: Api): Promise<void> {
  const root = BUILT.find((path) => existsSync(path)) ?? BUILT[0] ?? '';
  await api.register(files, {
    root: `${root}/assets`,
    prefix: '/assets/',
    // A file's name changes with its content.
    immutable: true,
    maxAge: '1y',
    suppressWarning: true,
  });

  api.setNotFoundHandler((request: FastifyRequest, reply: FastifyReply) => {
    const isPage =
      /^(GET|HEAD)$/.test(request.method) && !/^\/(v1|assets)\b|^[^?]*\.\w+($|\?)/.test(request.url);
    if (!isPage) {
      throw new HttpProblem(404, 'There is no such route. /openapi.json lists them.');
    }
    return reply
      .code(200)
      .header('cache-control', 'no-cache')
      .sendFile('index.html', root, { cacheControl: false });
  });
}
