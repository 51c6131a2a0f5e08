import Type from 'typebox';
import { BUILT_IN_ENTITIES } from '../../../core/entities/built-in.js';
import { presentEntityType, presentSite } from '../../service/answers/present-site.js';
import { datasetsOf, subjectOf } from '../../service/answers/subject.js';
import { DESCRIPTION_AGE_MS } from '../../federation/federation.js';
import { found } from '../../service/http-problem.js';
import type { Service } from '../../service/service.js';
import { pageByName } from '../../store/paging.js';
import type { Api } from '../api.js';
import { Name, Page, PageQuery } from '../schemas/shapes.js';
import { EntityType, Site } from '../schemas/sites.js';

/** A list waits no longer for a slow site, and shows what it last said. */
const LIST_WAIT_MS = 750;

const config = { access: 'investigator' } as const;
const tags = ['sites'];

export function addSiteRoutes(api: Api, service: Service): void {
  const { federation } = service;

  api.get(
    '/v1/sites',
    {
      config,
      schema: {
        tags,
        operationId: 'listSites',
        summary: 'The sites, their health, and what we may ask of their datasets',
        querystring: PageQuery,
        response: { 200: Page(Site) },
      },
    },
    async ({ query }) => {
      await federation.check(federation.sites, DESCRIPTION_AGE_MS, LIST_WAIT_MS);
      return pageByName(federation.sites.map(presentSite), query);
    },
  );

  api.get(
    '/v1/sites/:name',
    {
      config,
      schema: {
        tags,
        operationId: 'getSite',
        summary: 'One site, as it describes itself now',
        params: Type.Object({ name: Name }),
        response: { 200: Site },
      },
    },
    async ({ params }) => {
      const site = found(federation.find(params.name), 'site');
      await federation.check([site], 0);
      return presentSite(site);
    },
  );

  api.get(
    '/v1/entity-types',
    {
      config,
      schema: {
        tags,
        operationId: 'listEntityTypes',
        summary:
          'What can be enquired about: the types that sites publish, or while none does, the built-in ones',
        querystring: PageQuery,
        response: { 200: Page(EntityType) },
      },
    },
    async ({ query }) => {
      const { sites } = federation;
      await federation.check(sites, DESCRIPTION_AGE_MS, LIST_WAIT_MS);
      const published = datasetsOf(sites).map(({ entity }) => entity);
      const names = new Set(published.length > 0 ? published : BUILT_IN_ENTITIES.keys());
      // A type of which we can use no attribute is left out.
      const subjects = await Promise.allSettled(
        Array.from(names, (entity) => subjectOf(service, sites, { entity })),
      );
      const usable = subjects.flatMap((subject) => (subject.status === 'fulfilled' ? subject.value : []));
      return pageByName(
        usable.map((subject) => presentEntityType(subject, sites)),
        query,
      );
    },
  );
}
