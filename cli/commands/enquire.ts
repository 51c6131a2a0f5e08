import { type Command, Option } from 'commander';
import type { WrittenEnquiry } from '../../coordinator/enquiry/read-enquiry.js';
import { STRATEGY_NAMES, type StrategyName } from '../../coordinator/enquiry/strategies/strategies.js';
import { type Model, modelOf } from '../../coordinator/model/model.js';
import { badInput, MatchtreeError } from '../../core/runtime/errors.js';
import type { DateOrder } from '../../core/values/date.js';
import { loadDraft } from '../../deploy/files/load-model.js';
import { answerAsJson, formatDatasetAnswer } from '../print/answer.js';
import { printJson, printLines, printNotes } from '../print/lines.js';
import { timeoutOption } from '../flags/timeout.js';
import { repeated } from '../flags/repeated.js';
import { userName } from '../user-name.js';

interface EnquireFlags {
  readonly purpose?: string;
  readonly investigator?: string;
  readonly json?: boolean;
  readonly model?: string;
  readonly strategy: StrategyName;
  readonly site?: string[];
  readonly dataset?: string;
  readonly entity?: string;
  readonly timeout: number;
  readonly dateOrder?: DateOrder;
}

const HELP_ENDING = `
For example:
  matchtree enquire DIR given_name=Ann surname=Lee birth_date=1980-02-01 --purpose "case 114"

The exit status is 3 if some site's answer is missing.`;

export function addEnquireCommand(program: Command): void {
  program
    .command('enquire')
    .summary('ask the sites that you have joined about one person or thing')
    .description(
      'Find the records, at every site that you have joined, that describe the same person or thing.',
    )
    .argument('<dir>', "the coordinator's folder")
    .argument('<name=value...>', 'what you know; repeat a name to give it several values')
    .option('--purpose <text>', "why you ask; it goes in each site's audit log")
    .option('--investigator <name>', 'who asks (default: your user name)')
    .option('--json', 'print the answer as JSON')
    .option('--site <name>', 'ask only this site; may be repeated', repeated)
    .option('--dataset <name>', 'ask only the datasets of this name')
    .option('--entity <name>', 'the entity type (default: the one that has these attributes)')
    .option('--model <file>', "a model file (default: the entity type's default model)")
    .addOption(
      new Option('--strategy <name>', 'what crosses the wire; the answer is the same')
        .choices(STRATEGY_NAMES)
        .default('auto'),
    )
    .addOption(new Option('--date-order <order>', 'how to read 01/02/1980').choices(['dmy', 'mdy']))
    .addOption(timeoutOption(30))
    .addHelpText('after', HELP_ENDING)
    .action(async (directory: string, pairs: string[], flags: EnquireFlags) => {
      const { traceCommand } = await import('../../core/runtime/telemetry/tracing.js');
      await traceCommand('matchtree enquire', () => run(directory, pairs, flags));
    });
}

async function run(directory: string, pairs: string[], flags: EnquireFlags): Promise<void> {
  const { openFolder } = await import('../../coordinator/federation/folder/folder.js');
  const { readSites } = await import('../../coordinator/federation/folder/cards.js');
  const { endingSoon } = await import('../../coordinator/federation/folder/joined-site.js');
  const { askSites } = await import('../../coordinator/federation/ask-sites.js');

  const written = readPairs(pairs);
  const sites = await readSites(await openFolder(directory), flags.site);
  printNotes(endingSoon(sites));
  const answers = await askSites(sites, written, {
    ...flags,
    model: flags.model === undefined ? undefined : await loadModel(flags.model),
    investigator: flags.investigator ?? userName(),
    timeoutMs: flags.timeout * 1000,
    onMissing: (attribute) =>
      printNotes([`"${attribute}" is blank or stands for "not known", so it is left out.`]),
  });

  if (flags.json === true) {
    printJson(answerAsJson(answers));
  } else {
    printLines(
      answers.flatMap((answer, index) => [...(index > 0 ? [''] : []), ...formatDatasetAnswer(answer)]),
    );
  }
  const missing = new Set(answers.filter(({ status }) => status === 'incomplete').map(({ site }) => site));
  if (missing.size > 0) {
    throw new MatchtreeError(
      'incomplete',
      `The answer is incomplete: there may be more at ${[...missing].join(', ')}.`,
    );
  }
}

function readPairs(pairs: readonly string[]): WrittenEnquiry {
  const values = new Map<string, string[]>();
  for (const pair of pairs) {
    const split = pair.indexOf('=');
    if (split < 1) {
      throw badInput(
        `"${pair}" is not name=value. Quote a value that has spaces, as in street="12 Quince Lane".`,
      );
    }
    const name = pair.slice(0, split).trim();
    values.set(name, [...(values.get(name) ?? []), pair.slice(split + 1)]);
  }
  return Object.fromEntries(values);
}

async function loadModel(path: string): Promise<Model> {
  const { definition, unknowns } = await loadDraft(path);
  if (unknowns !== undefined) {
    throw badInput(`${path}: some numbers are still to be learned. Fill them in with "link --save-model".`);
  }
  return modelOf(definition);
}
