import { join } from 'node:path';
import type { NewSite } from '../../agent/admin/init-site.js';
import { SITE_FILE } from '../../agent/config/site-file.js';
import { type DatasetDefinition, keyColumnsOf } from '../../agent/mapping/dataset.js';
import { plural } from '../../core/format/numbers.js';
import { shellWord } from './lines.js';
import { formatTable, indent } from './table.js';

/** What a new site will publish, and what to do next. */
export function formatNewSite(made: NewSite): string[] {
  const { directory, site, settings } = made.site;
  const folder = shellWord(directory);
  const steps = [
    [`matchtree agent preview ${folder}`, '# see rows as mapped'],
    [`matchtree agent check ${folder}`, '# after any edit'],
    [`matchtree agent grant ${folder} request.pem --out card.json`, '# let a partner in'],
    [`matchtree agent serve ${folder}`],
  ];
  return [
    `Made the site "${site}". Its mapping and policy are in ${join(directory, SITE_FILE)}.`,
    ...settings.datasets.flatMap((dataset) => ['', ...formatDataset(dataset, made)]),
    ...(made.notes.length > 0 ? ['', ...made.notes] : []),
    '',
    'Nobody can ask anything until you grant a partner. Next:',
    ...indent(formatTable(steps, 'll')),
  ];
}

function formatDataset(dataset: DatasetDefinition, { site, indexes }: NewSite): string[] {
  const { name, entity, table, attributes, pollSeconds } = dataset;
  const { rows = 0, unmappableRows = 0 } = indexes.find((index) => index.dataset === name) ?? {};
  const revealed = site.written.roles?.default?.datasets?.[name]?.reveal ?? [];
  const mapped = attributes.map((attribute) => [
    attribute.name,
    attribute.columns.length > 0 ? attribute.columns.join(', ') : `(see ${SITE_FILE})`,
    revealed.includes(attribute.name) ? 'compare, and see in a match' : 'compare only',
  ]);
  const capture =
    pollSeconds === undefined ? 'kept current by triggers' : `read again every ${pollSeconds} s`;
  return [
    `Dataset "${name}" publishes ${plural(rows, 'row')} of ${table} as ${entity}, ${capture}.`,
    ...indent(
      formatTable(
        [
          ['attribute', 'from', 'by default a partner may'],
          ['(id)', keyColumnsOf(dataset).join(', '), 'see in a match'],
          ...mapped,
        ],
        'lll',
      ),
    ),
    ...(unmappableRows > 0 ? [`Left out: ${plural(unmappableRows, 'row')} that cannot be mapped.`] : []),
  ];
}
