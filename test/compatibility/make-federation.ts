import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, vi } from 'vitest';
import { editSiteFile } from '../../agent/admin/edit-site-file.js';
import { grantPartner } from '../../agent/admin/grant.js';
import { initSite } from '../../agent/admin/init-site.js';
import { renewAgent } from '../../agent/admin/renew.js';
import { readApplicant } from '../../core/runtime/certificates/request.js';
import { formatCard } from '../../core/runtime/certificates/site-card.js';
import { findFreePort } from '../../core/runtime/embedded-postgres/free-port.js';
import { EMPLOYED_BY, INVESTIGATION } from '../support/investigation-site.js';
import { startWebhookServer } from '../support/webhook-server.js';
import { fillCoordinator } from './fill-coordinator.js';
import { contentsOf, emptyDatabase, rowsOf, serveSite } from './fixture.js';

/** The certificates are valid for a century from this day. */
const ISSUED = new Date('2020-01-01');
const DAYS = 36_500;

const TABLES = `${INVESTIGATION};
  DELETE FROM people WHERE id LIKE 'q%' AND substr(id, 2)::integer > 45;
  CREATE VIEW vessels (id, name) AS VALUES ('v1', 'Marigold'), ('v2', 'Petrel'), ('v2', 'Its key is repeated')`;

const RIGHTS = { reread: true, watch: true, follow: ['employed-by'] };
const GRANTED = ['roles', 'default', 'datasets'];
const SETTINGS = [
  [['entities'], { vessel: { label: '{name}', attributes: { name: { type: 'text' } } } }],
  [['datasets', 'vessels'], { entity: 'vessel', table: 'vessels', key: 'id', pollSeconds: 3600 }],
  // A restored database's triggers are not trusted, so only a polled index is served as it was stored.
  [
    ['datasets', 'organisations'],
    { entity: 'organisation', table: 'organisations', key: 'id', pollSeconds: 3600 },
  ],
  [['relations'], { 'employed-by': EMPLOYED_BY }],
  ...Object.entries(RIGHTS).map(([right, value]) => [[...GRANTED, 'people', right], value]),
  [[...GRANTED, 'organisations'], { attributes: { '*': 'compare' }, reveal: ['name', 'city'], ...RIGHTS }],
  [[...GRANTED, 'vessels'], { attributes: { '*': 'compare' } }],
  [['roles', 'default', 'budgets'], { enquiriesPerMinute: 1000 }],
];

const SERVICE = `
service:
  listen: 127.0.0.1:8080
  url: https://matchtree.example.org
  proxies: [127.0.0.1]
  database: { env: DATABASE_URL }
  registration: closed
  oidc: { issuer: https://login.example.org, clientId: desk, clientSecret: made-up, name: Example, approval: automatic }
  uploadMegabytes: 5
  jobWorkers: 2
  phoneRegion: GB
  extractor: { url: https://extractor.example.org, token: made-up, version: 3, timeoutSeconds: 10 }
  logLevel: warn
`;

/** graphile-worker's table of schedules, which we do not use. */
const UNUSED = ['coordinator_queue._private_known_crontabs'];

/** The folders `site` and `desk`, the card between them, and their databases after some use. */
export async function makeFederation(space, serverUrl: string) {
  const [siteUrl, coordinatorUrl] = [await emptyDatabase(serverUrl), await emptyDatabase(serverUrl)];
  const address = `127.0.0.1:${await findFreePort()}`;
  const receiver = await startWebhookServer();
  onTestFinished(() => receiver.stop());
  await rowsOf(siteUrl, TABLES);
  await makeFolders(space, siteUrl, address);

  const agent = await serveSite(space);
  const desk = join(space.folder, 'desk');
  const { saved, ...known } = await fillCoordinator(desk, { siteUrl, coordinatorUrl, receiver });
  // Killed, so that its leases stay. The write then stays in the change log.
  await agent.stop('SIGKILL');
  await rowsOf(siteUrl, `UPDATE people SET notes = 'not read' WHERE id = 'p2'`);
  await space.succeed('agent audit site --export audit.jsonl'.split(' '));

  for (const [name, url] of Object.entries({ site: siteUrl, coordinator: coordinatorUrl })) {
    await expectNoEmptyTable(url);
    space.write(`${name}.sql`, (await dump(url)).replaceAll(`${space.folder}/`, ''));
  }
  const made = { at: Date.now(), agent: address, receiver: receiver.url, ...known };
  space.write('made.json', `${JSON.stringify(made, null, 1)}\n`);
  space.write('saved.json', `${JSON.stringify(saved, null, 1)}\n`);
}

async function makeFolders({ folder, read, write, succeed }, database: string, listen: string) {
  const site = join(folder, 'site');
  await succeed('coordinator init desk --name desk'.split(' '));
  vi.setSystemTime(ISSUED);
  try {
    await initSite(site, {
      ...{ name: 'registry', database, table: 'people', listen, days: 1 },
      ...{ interruptions: () => new AbortController().signal, log: () => {}, onUnreadable: () => {} },
    });
    await editSiteFile(site, ({ document }) =>
      SETTINGS.forEach(([path, value]) => document.setIn(path, document.createNode(value))),
    );
    await renewAgent(site, DAYS);
    const applicant = await readApplicant(read('desk/request.pem'), 'request.pem');
    write('card.json', formatCard((await grantPartner(site, applicant, { days: DAYS })).card));
  } finally {
    vi.useRealTimers();
  }
  await succeed('coordinator add-site desk card.json'.split(' '));
  write('desk/coordinator.yaml', read('desk/coordinator.yaml') + SERVICE);
}

/** Each index has tables of its own. It is enough that one of each kind has rows. */
async function expectNoEmptyTable(url: string) {
  const tables = Object.entries(await contentsOf(url)).map(([name, rows]) => [
    name.replace(/_\d+$/, ''),
    rows,
  ]);
  const filled = [...UNUSED, ...tables.flatMap(([name, rows]) => (rows.length > 0 ? name : []))];
  const empty = tables.map(([name]) => name).filter((name) => !filled.includes(name));
  expect.soft(empty, 'Have the product put a row into each of these tables').toEqual([]);
}

/** Plain SQL, without psql's commands, so that any client can load it. */
async function dump(url: string) {
  const flags = ['--column-inserts', '--rows-per-insert=1000', '--no-owner', '--no-privileges', url];
  const { stdout } = await promisify(execFile)('pg_dump', flags, {
    env: { ...process.env, PGTZ: 'UTC' },
    maxBuffer: Infinity,
  });
  return stdout.replace(/^(--.*|\\(un)?restrict .*)\n/gm, '').replace(/\n{3,}/g, '\n\n');
}
