import { type Command, Option } from 'commander';
import { totalBytes } from '../../coordinator/enquiry/ledger.js';
import { STRATEGY_NAMES, type StrategyName } from '../../coordinator/enquiry/strategies/strategies.js';
import { type ColumnPlan, SIDES } from '../../coordinator/link/columns/column-plan.js';
import { USUAL_ITERATIONS } from '../../coordinator/training/unsupervised/learn.js';
import { formatBytes, plural } from '../../core/format/numbers.js';
import { badInput } from '../../core/runtime/errors.js';
import { withOptionalFiles, type Write } from '../../core/runtime/files/optional-files.js';
import { withOutputFile } from '../../core/runtime/files/output-file.js';
import { checkOutputsAreSeparate } from '../../core/runtime/files/user-files.js';
import { linkFiles, type LinkReport } from '../../deploy/files/link-files.js';
import { loadDraft } from '../../deploy/files/load-model.js';
import { addColumnFlags, columnChoicesOf, type ColumnFlags } from '../flags/columns.js';
import { addTableFlags, type TableFlags, tableOptionsFor } from '../flags/tables.js';
import { wholeNumber } from '../flags/whole-number.js';
import { formatBlocker } from '../print/blocking.js';
import { formatNumbering, formatPlan, formatTraining } from '../print/inference.js';
import { Progress } from '../print/progress.js';

interface LinkFlags extends TableFlags, ColumnFlags {
  readonly model?: string;
  readonly strategy: StrategyName;
  readonly oneToOne?: boolean;
  readonly group?: string;
  readonly frequency?: string;
  readonly out?: string;
  readonly report?: string;
  readonly saveModel?: string;
  readonly html?: string;
  readonly dataDir?: string;
  readonly seed: number;
  readonly maxIterations: number;
}

const HELP_ENDING = `
The links are CSV: left_id,right_id,decision,probability,weight.

To try it on made-up people:
  matchtree generate sample --rows 10000
  matchtree link sample/enquiries.csv sample/people.csv --out links.csv
  matchtree evaluate links.csv --truth sample/truth.csv`;

export function addLinkCommand(program: Command): void {
  const command = program
    .command('link')
    .summary('link two files')
    .description(
      'Find the rows of RIGHT that describe the same thing as each row of LEFT. RIGHT is put behind a real ' +
        'agent, and each row of LEFT is an enquiry to it. The files may be CSV, xlsx, JSON, Parquet or XML.',
    )
    .argument('<left>', 'the file of enquiries')
    .argument('<right>', 'the file to search')
    .option(
      '--model <file>',
      'a model file, or "person" or "organisation" (default: learn one from the files)',
    )
    .option('--one-to-one', 'link each row of either file at most once')
    .option('--group <column>', 'give one link to each group of LEFT rows that have the same value here')
    .option('--frequency <column>', 'how much each row counts in its group (default: all alike)')
    .addOption(
      new Option('--strategy <name>', 'what crosses the wire; the links are the same')
        .choices(STRATEGY_NAMES)
        .default('auto'),
    )
    .option('--data-dir <dir>', 'keep the loaded RIGHT here, and reuse it while it is unchanged')
    .option('--seed <number>', 'which rows training samples', wholeNumber(0), 1)
    .option('--max-iterations <count>', 'when training gives up', wholeNumber(1), USUAL_ITERATIONS)
    .optionsGroup('Output:')
    .option('--out <file>', 'write the links here (default: standard output)')
    .option('--save-model <file>', 'write the model here')
    .option('--html <file>', 'write a page here that explains the model, the links and the cost')
    .option('--report <file>', 'write bytes, round trips and disclosures here, as JSON')
    .action(link);
  addTableFlags(addColumnFlags(command)).addHelpText('after', HELP_ENDING);
}

async function link(left: string, right: string, flags: LinkFlags): Promise<void> {
  const { group, frequency } = flags;
  if (frequency !== undefined && group === undefined) {
    throw badInput('--frequency weighs the rows of a group. Name the groups with --group COLUMN.');
  }
  const draft = flags.model === undefined ? undefined : await loadDraft(flags.model);
  await checkOutputsAreSeparate(
    { '--out': flags.out, '--report': flags.report, '--save-model': flags.saveModel, '--html': flags.html },
    { LEFT: left, RIGHT: right, '--model': flags.model },
  );

  const progress = new Progress();
  progress.note(draft && formatBlocker(draft.definition));
  const notePlan = (plan: ColumnPlan): void => {
    progress.note((draft?.isDefault ?? true) ? formatPlan(plan) : undefined);
    progress.note(formatNumbering(plan, 'The links give', group === undefined ? SIDES : ['right']));
  };
  const run = async (
    write: Write,
    [writeReport, writeModel, writePage]: readonly (Write | undefined)[],
  ): Promise<LinkReport> => {
    const report = await linkFiles({
      left,
      right,
      draft,
      training: {
        seed: flags.seed,
        mostIterations: flags.maxIterations,
        isOneToOne: flags.oneToOne ?? false,
      },
      strategy: flags.strategy,
      columns: columnChoicesOf(flags),
      formats: { left: tableOptionsFor(flags, 'left'), right: tableOptionsFor(flags, 'right') },
      values: flags,
      oneToOne: flags.oneToOne ?? false,
      groups: group === undefined ? undefined : { group, frequency },
      dataDirectory: flags.dataDir,
      measureBaseline: writeReport !== undefined || writePage !== undefined,
      write: flags.out === undefined ? (text) => progress.around(() => write(text)) : write,
      writeModel,
      writePage,
      warn: (message) => progress.warn(message),
      onPlanned: notePlan,
      onModel: (model) => progress.note(model.training && formatTraining(model)),
      onProgress: (stage, done, total) => progress.show(stage, done, total),
    });
    await writeReport?.(`${JSON.stringify(report, undefined, 2)}\n`);
    return report;
  };

  try {
    // Every file is opened first, so that a bad path is found before the work and not after.
    const report = await withOptionalFiles([flags.report, flags.saveModel, flags.html], (writers) =>
      withOutputFile(flags.out, (write) => run(write, writers)),
    );
    progress.note(summary(report));
  } finally {
    progress.stop();
  }
}

function summary(report: LinkReport): string {
  const cost =
    report.enquiries === 0 ? '' : `; ${formatBytes(totalBytes(report.bytes) / report.enquiries)} an enquiry`;
  return (
    `${plural(report.matches, 'match', 'matches')} and ${plural(report.possibles, 'possible match', 'possible matches')} ` +
    `for ${plural(report.enquiries, 'enquiry', 'enquiries')} against ${plural(report.remoteRows, 'row')}` +
    `${report.reusedSite ? ' (reused from the data directory)' : ''}${cost}.`
  );
}
