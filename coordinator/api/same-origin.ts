import type { FastifyRequest } from 'fastify';
import { HttpProblem } from '../service/http-problem.js';
import type { ServiceSettings } from '../service/settings.js';

/** Ours, as a browser sees it. Behind a proxy, the Host header may be the proxy's name for us. */
export function ownOrigin({ url }: ServiceSettings, request: FastifyRequest): string {
  return url ?? `${request.protocol}://${request.host}`;
}

/** A request with neither header is not from a browser, and so is not forged by a page. */
export function requireSameOrigin(settings: ServiceSettings, request: FastifyRequest): void {
  const { origin, 'sec-fetch-site': site } = request.headers;
  // Sec-Fetch-Site decides, since under our referrer policy a browser may give our own pages' origin as "null".
  const isOurs =
    site === undefined
      ? origin === undefined || origin === ownOrigin(settings, request)
      : site === 'same-origin';
  if (!isOurs) {
    throw new HttpProblem(
      403,
      'This request came from a page of another site. Use the console at its own address, or an API token.',
    );
  }
}
