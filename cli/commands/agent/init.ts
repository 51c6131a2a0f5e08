import { hostname } from 'node:os';
import { basename, resolve } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { formatCount } from '../../../core/format/numbers.js';
import { ADDRESS_FORM, isCallable, parseAddress } from '../../../core/runtime/address.js';
import { badInput } from '../../../core/runtime/errors.js';
import type { Secret } from '../../../core/runtime/files/secret.js';
import { isOrganisationName, NAME_FORM } from '../../../core/runtime/organisation-name.js';
import { addressArgument } from '../../flags/address.js';
import { daysOption } from '../../flags/days.js';
import { repeated } from '../../flags/repeated.js';
import { wholeNumber } from '../../flags/whole-number.js';
import { printLines, printNotes } from '../../print/lines.js';

/** A table of millions must not bury the rest of the output. */
const MOST_UNREADABLE_SHOWN = 5;
const PROGRESS_MS = 2000;

interface InitFlags {
  readonly database: Secret;
  readonly table: string;
  readonly listen: string;
  readonly name?: string;
  readonly address?: string;
  readonly entity?: string;
  readonly key?: string[];
  readonly source?: Secret;
  readonly poll?: number;
  readonly days: number;
}

export function addInitCommand(agent: Command): void {
  agent
    .command('init')
    .summary('make a site from an existing table')
    .description(
      "Propose a mapping from the table's columns, build the index, and write agent.yaml and the keys. " +
        'Nobody can ask anything until you grant a partner.',
    )
    .argument('<site-dir>', 'the folder to make')
    .requiredOption(
      '--database <url>',
      'postgres://USER:PASSWORD@HOST/DATABASE, or env:NAME or file:PATH',
      parseSecret,
    )
    .requiredOption('--table <name>', 'the table or view to publish, as SQL would name it')
    .requiredOption('--listen <host:port>', 'where the agent is to listen', addressArgument)
    .option('--address <host:port>', 'where partners reach it, if not there', parseCallable)
    .option('--name <name>', "what partners call the site (default: the folder's name)")
    .option('--entity <name>', 'the entity type (default: the one that fits the columns)')
    .option(
      '--key <column>',
      'the column that identifies a row; may be repeated (default: the primary key)',
      repeated,
    )
    .option('--source <url>', 'read the table from this database, and write only to --database', parseSecret)
    .option(
      '--poll <seconds>',
      'find changes by reading the table this often, not by triggers',
      wholeNumber(1),
    )
    .addOption(daysOption())
    .action(run);
}

async function run(directory: string, flags: InitFlags): Promise<void> {
  const name = flags.name ?? basename(resolve(directory));
  if (!isOrganisationName(name)) {
    throw badInput(`"${name}" is not a usable name for the site. Give one with --name. ${NAME_FORM}`);
  }
  const address = flags.address ?? guessAddress(flags.listen);

  const { initSite } = await import('../../../agent/admin/init-site.js');
  const { formatNewSite } = await import('../../print/new-site.js');
  let unreadable = 0;
  const made = await initSite(directory, {
    ...flags,
    name,
    address,
    pollSeconds: flags.poll,
    interruptions,
    log: (message) => printNotes([message]),
    onProgress: progressNotes(),
    onUnreadable: (attribute, problem, id) => {
      if (++unreadable <= MOST_UNREADABLE_SHOWN) {
        printNotes([`Row ${id}: "${attribute}" ${problem}, so it counts as missing.`]);
      }
    },
  });
  if (unreadable > MOST_UNREADABLE_SHOWN) {
    printNotes([`In all, ${formatCount(unreadable)} values could not be read.`]);
  }
  printLines(formatNewSite(made));
}

/** A card needs an address that can be called, which "every interface" is not. */
function guessAddress(listen: string): string | undefined {
  const listening = parseAddress(listen);
  if (listening === undefined || isCallable(listening)) {
    return undefined;
  }
  const guess = `${hostname()}:${listening.port}`;
  if (listening.port === 0 || parseAddress(guess) === undefined) {
    throw badInput(`Partners cannot call ${listen}. Say where they are to call with --address HOST:PORT.`);
  }
  printNotes([
    `Partners cannot call ${listen}, so their cards will say ${guess}, after this machine's name.`,
    'If they know it by another, change "address" in agent.yaml and run "matchtree agent renew".',
  ]);
  return guess;
}

/** The number of rows is not known beforehand, so there is a count rather than a bar. */
function progressNotes(): (rows: number) => void {
  let shownAt = performance.now();
  return (rows) => {
    if (performance.now() - shownAt >= PROGRESS_MS) {
      shownAt = performance.now();
      printNotes([`Indexed ${formatCount(rows)} rows...`]);
    }
  };
}

/** The first signal leaves time to take the triggers away again. A second ends the process. */
function interruptions(): AbortSignal {
  const controller = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.removeAllListeners(signal).once(signal, () => controller.abort());
  }
  return controller.signal;
}

/** It never refuses, since commander would quote the URL, password and all. */
function parseSecret(text: string): Secret {
  const [, kind, name = ''] = /^(env|file):(.+)$/.exec(text) ?? [];
  return kind === 'env' ? { env: name } : kind === 'file' ? { file: name } : text;
}

function parseCallable(text: string): string {
  const address = parseAddress(text);
  if (address === undefined || !isCallable(address)) {
    throw new InvalidArgumentError(`Partners cannot call that. ${ADDRESS_FORM}`);
  }
  return text;
}
