import type { Command } from 'commander';
import { readSites } from '../../../coordinator/federation/folder/cards.js';
import { openFolder } from '../../../coordinator/federation/folder/folder.js';
import { endingSoon } from '../../../coordinator/federation/folder/joined-site.js';
import { noCost, Site } from '../../../coordinator/federation/site.js';
import { describeOrigin } from '../../../coordinator/link/describe-model.js';
import { writeModel } from '../../../coordinator/model/write-model.js';
import { USUAL_SAMPLE } from '../../../coordinator/training/across/train-across.js';
import { USUAL_ITERATIONS } from '../../../coordinator/training/unsupervised/learn.js';
import { at } from '../../../core/collections/at.js';
import { withOutputFile } from '../../../core/runtime/files/output-file.js';
import { checkOutputsAreSeparate } from '../../../core/runtime/files/user-files.js';
import { loadDraft } from '../../../deploy/files/load-model.js';
import { trainAtSite } from '../../../deploy/files/train-at-site.js';
import { addColumnFlags, columnChoicesOf, type ColumnFlags } from '../../flags/columns.js';
import { addTableFlags, type TableFlags, tableOptionsFor } from '../../flags/tables.js';
import { timeoutOption } from '../../flags/timeout.js';
import { wholeNumber } from '../../flags/whole-number.js';
import { formatPlan, formatTraining } from '../../print/inference.js';
import { printNotes } from '../../print/lines.js';
import { Progress } from '../../print/progress.js';
import { formatCost, formatSpendingPlan, formatUncounted } from '../../print/training-across.js';
import { userName } from '../../user-name.js';

interface TrainFlags extends TableFlags, ColumnFlags {
  readonly site: string;
  readonly dataset?: string;
  readonly model?: string;
  readonly purpose?: string;
  readonly investigator?: string;
  readonly out: string;
  readonly oneToOne?: boolean;
  readonly sample: number;
  readonly seed: number;
  readonly maxIterations: number;
  readonly timeout: number;
}

/** The answers about each are held in memory. */
const LARGEST_SAMPLE = 10_000;

const HELP_ENDING = `
In --map, the right side is one of the site's attributes. For example:
  matchtree coordinator train DIR ours.csv --site north --map dob~birth_date --purpose "model for case 114" --out north.yaml

The exit status is 3 if some answer of the site's is missing. No model is written then.`;

export function addTrainCommand(coordinator: Command): void {
  const command = coordinator
    .command('train')
    .summary('learn a model against a site, without reading any of its values')
    .description(
      'Learn a Fellegi-Sunter model from how a sample of LEFT compares with the rows of a site. The site is sent ' +
        'the sampled values, and gives only counts and yes/no answers.',
    )
    .argument('<dir>', "the coordinator's folder")
    .argument('<left>', 'a file of our own records, like those that will be asked about')
    .requiredOption('--site <name>', 'the site to train against')
    .requiredOption('--out <file>', 'write the model here')
    .option('--purpose <text>', "why you ask; it goes in the site's audit log")
    .option('--investigator <name>', 'who asks (default: your user name)')
    .option('--dataset <name>', 'which dataset, if the site publishes several')
    .option('--model <file>', 'learn only the numbers that this model file gives as "learn"')
    .option('--one-to-one', 'a record has one match at most')
    .option(
      '--sample <rows>',
      'the most rows of LEFT to ask about',
      wholeNumber(1, LARGEST_SAMPLE),
      USUAL_SAMPLE,
    )
    .option('--seed <number>', 'which rows are sampled', wholeNumber(0), 1)
    .option('--max-iterations <count>', 'when training gives up', wholeNumber(1), USUAL_ITERATIONS)
    .addOption(timeoutOption(120))
    .action(train);
  addTableFlags(addColumnFlags(command), []).addHelpText('after', HELP_ENDING);
}

async function train(directory: string, left: string, flags: TrainFlags): Promise<void> {
  const draft = flags.model === undefined ? undefined : await loadDraft(flags.model);
  await checkOutputsAreSeparate({ '--out': flags.out }, { LEFT: left, '--model': flags.model });
  const joined = await readSites(await openFolder(directory), [flags.site]);
  printNotes(endingSoon(joined));

  const site = new Site(at(joined, 0));
  const progress = new Progress();
  const cost = noCost();
  try {
    await withOutputFile(flags.out, async (write) => {
      const trained = await trainAtSite(site, left, {
        draft,
        cost,
        dataset: flags.dataset,
        purpose: flags.purpose ?? '',
        investigator: flags.investigator ?? userName(),
        timeoutMs: flags.timeout * 1000,
        sample: flags.sample,
        seed: flags.seed,
        mostIterations: flags.maxIterations,
        isOneToOne: flags.oneToOne ?? false,
        columns: columnChoicesOf(flags),
        format: tableOptionsFor(flags, 'left'),
        values: flags,
        warn: (message) => progress.warn(message),
        onColumns: (plan) => progress.note(formatPlan(plan)),
        onPlanned: (plan) => progress.note(formatSpendingPlan(site.name, plan)),
        onProgress: (done, total) => progress.show('Asking', done, total),
      });
      const settled = { definition: trained.definition, training: trained };
      await write(
        writeModel(trained.definition, [describeOrigin(settled), `Its RIGHT was the site ${site.name}.`]),
      );
      progress.note(formatTraining(settled));
      progress.note(formatUncounted(trained));
    });
  } finally {
    // What has left is gone, whether or not a model came of it.
    if (cost.ledger.disclosed.enquiryValues > 0) {
      progress.note(formatCost(site.name, cost));
    }
    progress.stop();
    site.close();
  }
}
