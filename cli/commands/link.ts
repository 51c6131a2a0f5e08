import { type Command, InvalidArgumentError, Option } from 'commander';
import { totalBytes } from '../../coordinator/enquiry/ledger.js';
import { STRATEGY_NAMES, type StrategyName } from '../../coordinator/enquiry/strategies/strategies.js';
import type {
  ColumnChoices,
  ColumnPair,
  ColumnPlan,
  IdColumns,
} from '../../coordinator/columns/column-plan.js';
import type { ValueOptions } from '../../coordinator/columns/survey.js';
import { USUAL_ITERATIONS } from '../../coordinator/training/learn.js';
import { withOutputFile } from '../../core/runtime/output-file.js';
import { suggestion } from '../../core/runtime/suggestion.js';
import { checkOutputsAreSeparate } from '../../core/runtime/user-files.js';
import { ATTRIBUTE_TYPES } from '../../core/values/entity-type.js';
import { linkFiles, type LinkReport } from '../../deploy/link-files.js';
import { loadDraft } from '../../deploy/load-model.js';
import { formatNumbering, formatPlan, formatTraining } from '../print/inference.js';
import { formatBytes, plural } from '../../core/format/numbers.js';
import { Progress } from '../print/progress.js';
import { addTableFlags, type TableFlags, tableOptionsFor } from './table-flags.js';
import { wholeNumber } from './whole-number.js';

interface LinkFlags extends TableFlags, ValueOptions {
  readonly model?: string;
  readonly strategy: StrategyName;
  readonly id?: IdColumns;
  readonly map?: ColumnPair[];
  readonly ignore?: string[];
  readonly type?: ColumnChoices['types'];
  readonly oneToOne?: boolean;
  readonly out?: string;
  readonly report?: string;
  readonly saveModel?: string;
  readonly html?: string;
  readonly dataDir?: string;
  readonly seed: number;
  readonly maxIterations: number;
}

type Write = (text: string) => Promise<void>;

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
    .optionsGroup('Columns:')
    .option(
      '--id <column>',
      'the id column, or LEFT~RIGHT (default: one named "id", else the row number)',
      parseIdColumns,
    )
    .option('--map <left~right>', 'pair two columns, or the two id columns; repeatable', addPair)
    .option('--ignore <column>', 'do not compare this column; repeatable', addName)
    .option('--type <column=type>', 'compare this column as this type; repeatable', addType)
    .addOption(
      new Option('--date-order <order>', 'how to read 01/02/1980 where a column does not show it').choices([
        'dmy',
        'mdy',
      ]),
    )
    .option(
      '--latest-year <year>',
      'the latest that a two-digit year can mean (default: this one)',
      wholeNumber(100, 9999),
    )
    .addOption(
      new Option('--decimal <mark>', 'how to read 1,234 where a column does not show it').choices([
        'point',
        'comma',
      ]),
    )
    .action(link);
  addTableFlags(command).addHelpText('after', HELP_ENDING);
}

async function link(left: string, right: string, flags: LinkFlags): Promise<void> {
  const draft = flags.model === undefined ? undefined : await loadDraft(flags.model);
  await checkOutputsAreSeparate(
    { '--out': flags.out, '--report': flags.report, '--save-model': flags.saveModel, '--html': flags.html },
    { LEFT: left, RIGHT: right, ...(flags.model !== undefined && { '--model': flags.model }) },
  );

  const progress = new Progress();
  const notePlan = (plan: ColumnPlan): void => {
    if (draft?.isDefault ?? true) {
      progress.note(formatPlan(plan));
    }
    const numbering = formatNumbering(plan);
    if (numbering !== undefined) {
      progress.note(numbering);
    }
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
      columns: { id: flags.id, map: flags.map ?? [], ignore: flags.ignore ?? [], types: flags.type ?? [] },
      formats: { left: tableOptionsFor(flags, 'left'), right: tableOptionsFor(flags, 'right') },
      values: flags,
      oneToOne: flags.oneToOne ?? false,
      dataDirectory: flags.dataDir,
      measureBaseline: writeReport !== undefined || writePage !== undefined,
      write: flags.out === undefined ? (text) => progress.around(() => write(text)) : write,
      writeModel,
      writePage,
      warn: (message) => progress.note(`warning: ${message}`),
      onPlanned: notePlan,
      onModel: (model) => model.training && progress.note(formatTraining(model)),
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

function withOptionalFiles<Result>(
  paths: readonly (string | undefined)[],
  use: (writers: readonly (Write | undefined)[]) => Promise<Result>,
): Promise<Result> {
  const [path, ...others] = paths;
  const goOn = (write?: Write): Promise<Result> =>
    withOptionalFiles(others, (writers) => use([write, ...writers]));
  if (paths.length === 0) {
    return use([]);
  }
  return path === undefined ? goOn() : withOutputFile(path, goOn);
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

export function parseIdColumns(text: string): IdColumns {
  const [left = '', right = left, ...rest] = text.split('~');
  if ((left === '' && right === '') || rest.length > 0) {
    throw new InvalidArgumentError('Write it as COLUMN, or as LEFT_COLUMN~RIGHT_COLUMN.');
  }
  return { left: left === '' ? undefined : left, right: right === '' ? undefined : right };
}

function addPair(text: string, pairs: ColumnPair[] = []): ColumnPair[] {
  const [left = '', right = '', ...rest] = text.split('~');
  if (left === '' || right === '' || rest.length > 0) {
    throw new InvalidArgumentError('Write it as LEFT_COLUMN~RIGHT_COLUMN.');
  }
  return [...pairs, { left, right }];
}

function addName(name: string, names: string[] = []): string[] {
  return [...names, name];
}

function addType(text: string, types: ColumnChoices['types'] = []): ColumnChoices['types'] {
  const split = text.lastIndexOf('=');
  const written = text
    .slice(split + 1)
    .trim()
    .toLowerCase()
    .replace(/[ _]/, '-');
  const type = ATTRIBUTE_TYPES.find((known) => known === written);
  if (split < 1 || type === undefined) {
    throw new InvalidArgumentError(`Write it as COLUMN=TYPE. ${suggestion(written, ATTRIBUTE_TYPES)}`);
  }
  return [...types, { column: text.slice(0, split), type }];
}
