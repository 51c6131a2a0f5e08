import { type Command, Option } from 'commander';
import { at } from '../../core/collections/at.js';
import { type Cleanup, withCleanup } from '../../core/runtime/cleanup.js';
import { MatchtreeError } from '../../core/runtime/errors.js';
import type { Person } from '../../core/synthetic/population.js';
import { type DemoFederation, startDemoFederation } from '../../deploy/demo/federation.js';
import { ask, compareStrategies, type DemoEnquiry, misspeltEnquiry } from '../../deploy/demo/story.js';
import { formatSiteAnswer } from '../print/answer.js';
import { formatBytes, formatCount, formatPercent, plural } from '../../core/format/numbers.js';
import { formatPath } from '../print/path.js';
import { formatTable, indent } from '../print/table.js';
import { portArgument } from '../flags/address.js';
import { takeOverSignals } from '../stop-signals.js';

const USUAL_PORT = 8080;

const NEWCOMER: Person = {
  given_name: 'Zoë',
  surname: 'Okonkwo-Reyes',
  birth_date: '1991-03-14',
  sex: 'F',
  street: '12 Quince Lane',
  city: 'Northfield',
  postcode: '55057',
  phone: '507-555-0142',
};

export function addDemoCommand(program: Command): void {
  program
    .command('demo')
    .description('start three organisations with generated people, and enquire across them')
    .option('--serve', "keep them up behind the coordinator's console, until stopped")
    .addOption(
      new Option('--port <number>', `the console's port (default: ${USUAL_PORT})`)
        .argParser(portArgument)
        .implies({ serve: true }),
    )
    .action(({ serve = false, port = USUAL_PORT }: { serve?: boolean; port?: number }) =>
      withCleanup(async (cleanup) => {
        process.stderr.write('Starting Postgres and three agents...\n');
        const federation = await startDemoFederation(
          cleanup,
          (message) => process.stderr.write(`${message}\n`),
          { withEmployers: serve },
        );
        const enquiry = misspeltEnquiry(federation);
        if (serve) {
          await serveConsole(federation, enquiry, port, cleanup);
          return;
        }
        showSites(federation);
        await showEnquiry(federation, enquiry);
        await showStrategies(federation, enquiry);
        await showInsert(federation);
      }),
    );
}

async function serveConsole(
  federation: DemoFederation,
  enquiry: DemoEnquiry,
  port: number,
  cleanup: Cleanup,
): Promise<void> {
  const { startDemoConsole } = await import('../../deploy/demo/console.js');
  const { url, username, password } = await startDemoConsole(federation, port, cleanup);
  const stopAsked = takeOverSignals();
  section(`The console is at ${url}`, [`Username: ${username}`, `Password: ${password}`]);
  section('Someone whom all three sites know, with the surname and the street misspelt', [describe(enquiry)]);
  section('Then try an investigation', [
    'Merge the three matches into one entity, and open it.',
    'Follow employed-by at County Licensing to an employer, and from there to its other staff.',
    'Watch the enquiry.',
  ]);
  process.stdout.write('\nCtrl-C stops it, and nothing is kept.\n');
  await stopAsked;
}

function section(title: string, lines: readonly string[]): void {
  process.stdout.write(`\n${title}\n\n${indent(lines).join('\n').replace(/ +$/gm, '')}\n`);
}

function describe(enquiry: DemoEnquiry): string {
  return Object.entries(enquiry)
    .map(([attribute, value]) => `${attribute}="${value}"`)
    .join(' ');
}

function showSites({ sites }: DemoFederation): void {
  const rows = sites.map(({ organisation: { name, table, mapping }, rows: count }) => [
    name,
    plural(count, 'row'),
    `${table} (${Object.values(mapping)
      .flatMap(({ columns }) => columns)
      .join(', ')})`,
  ]);
  section(
    '1. Three organisations, each with its own table of generated people behind its own agent',
    formatTable(rows, 'lrl'),
  );
}

async function showEnquiry(federation: DemoFederation, enquiry: DemoEnquiry): Promise<void> {
  const { sites } = await ask(federation, enquiry);
  section('2. An enquiry with the surname and the street misspelt (bytes include each first TLS handshake)', [
    describe(enquiry),
    ...sites.flatMap((site) => ['', ...formatSiteAnswer(site)]),
  ]);
  const { site, path } = at(sites, 0);
  section(`3. The path through the matching tree at ${site}`, formatPath(path));
}

async function showStrategies(federation: DemoFederation, enquiry: DemoEnquiry): Promise<void> {
  const costs = await compareStrategies(federation, enquiry);
  const rows = costs.map(
    ({ strategy, bytes, normalisedOverhead, roundTrips, ledger: { disclosed }, equalsFull }) => [
      strategy,
      formatBytes(bytes),
      formatPercent(normalisedOverhead),
      ...[
        roundTrips,
        disclosed.values,
        disclosed.valuesOfNonMatches,
        disclosed.answers,
        disclosed.enquiryValues,
      ].map(formatCount),
      equalsFull ? 'yes' : 'NO',
    ],
  );
  const heading = [
    ['', 'wire', 'normalised', 'round', 'values', 'of them, of', 'yes/no', 'enquiry values', 'same answer'],
    [
      'strategy',
      'bytes',
      'overhead',
      'trips',
      'disclosed',
      'non-matches',
      'answers',
      'sent to sites',
      'as full',
    ],
  ];
  section(
    '4. The same enquiry under each strategy, over all three sites',
    formatTable([...heading, ...rows], 'lrrrrrrrr'),
  );
  if (!costs.every(({ equalsFull }) => equalsFull)) {
    throw new MatchtreeError(
      'failure',
      'A strategy did not give the whole answer of "full". Please report this.',
    );
  }
}

async function showInsert(federation: DemoFederation): Promise<void> {
  const site = at(federation.sites, 0);
  const enquiry = { given_name: 'Zoe', surname: 'Okonkwo Reyes', birth_date: NEWCOMER.birth_date };
  const askSite = async (): Promise<string[]> =>
    formatSiteAnswer(at((await ask(federation, enquiry)).sites, 0));

  const before = await askSite();
  await site.insert(new Map([[federation.population.rows, NEWCOMER]]));
  const after = await askSite();
  section('5. A row is found as soon as it is committed', [
    describe(enquiry),
    '',
    ...before,
    `${site.organisation.name} inserts a row into its table "${site.organisation.table}", and we ask again at once.`,
    ...after,
  ]);
}
