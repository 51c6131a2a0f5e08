import { suggestion } from '../../../core/runtime/suggestion.js';
import { Exporter } from '../../investigation/reporting/exporter.js';
import { listViews } from '../../investigation/reporting/views.js';
import { HttpProblem } from '../../service/http-problem.js';
import type { Service } from '../../service/service.js';
import type { Api } from '../api.js';
import { csvDownload, download, EITHER_FORMAT } from '../download.js';
import { ByView, ExportQuery, View } from '../schemas/reporting.js';
import { Page } from '../schemas/shapes.js';

const config = { access: 'administrator' } as const;
const tags = ['reporting'];

const Export = {
  description: "The view's rows, in no particular order.",
  content: EITHER_FORMAT,
};

export function addExportRoutes(api: Api, { pool, databaseUrl }: Service): void {
  const exporter = new Exporter(databaseUrl);

  api.get(
    '/v1/exports',
    {
      config,
      schema: {
        tags,
        operationId: 'listViews',
        summary: 'The reporting views, all in one page',
        response: { 200: Page(View) },
      },
    },
    async () => ({ items: await listViews(pool), next: null }),
  );

  api.get(
    '/v1/exports/:view',
    {
      config,
      schema: {
        tags,
        operationId: 'exportView',
        summary: 'A whole view, as CSV or JSON Lines',
        params: ByView,
        querystring: ExportQuery,
        response: { 200: Export },
      },
    },
    async ({ params, query }, reply) => {
      const views = await listViews(pool);
      const view = views.find(({ name }) => name === params.view);
      if (view === undefined) {
        const names = views.map(({ name }) => name);
        throw new HttpProblem(404, `There is no view "${params.view}". ${suggestion(params.view, names)}`);
      }
      return query.format === 'jsonl'
        ? download(reply, view.name, 'jsonl', exporter.asJsonLines(view))
        : csvDownload(reply, view.name, exporter.asTable(view));
    },
  );
}
