import { type Command, InvalidArgumentError, Option } from 'commander';
import { totalBytes } from '../../coordinator/enquiry/ledger.js';
import { STRATEGY_NAMES, type StrategyName } from '../../coordinator/enquiry/strategies/strategies.js';
import type { ColumnPair } from '../../coordinator/link/columns.js';
import { parseModel } from '../../coordinator/model/parse-model.js';
import { checkOutputsAreSeparate, readTextFile } from '../../core/runtime/user-files.js';
import { withOutputFile } from '../../core/runtime/output-file.js';
import type { DateOrder } from '../../core/values/date.js';
import { linkFiles, type LinkReport } from '../../deploy/link-files.js';
import { formatBytes, plural } from '../print/numbers.js';
import { Progress } from '../print/progress.js';

interface LinkFlags {
  readonly model: string;
  readonly strategy: StrategyName;
  readonly id?: string;
  readonly map?: ColumnPair[];
  readonly ignore?: string[];
  readonly oneToOne?: boolean;
  readonly out?: string;
  readonly report?: string;
  readonly dataDir?: string;
  readonly dateOrder?: DateOrder;
  readonly encoding?: string;
  readonly separator?: string;
}

const HELP_ENDING = `
The links are CSV: left_id,right_id,decision,probability,weight.

To try it on made-up people:
  matchtree generate sample --rows 10000
  matchtree link sample/enquiries.csv sample/people.csv --model sample/model.yaml`;

export function addLinkCommand(program: Command): void {
  program
    .command('link')
    .summary('link two CSV files')
    .description(
      'Find the rows of RIGHT that describe the same thing as each row of LEFT. RIGHT is put behind a real ' +
        'agent, and each row of LEFT is an enquiry to it.',
    )
    .argument('<left>', 'the file of enquiries')
    .argument('<right>', 'the file to search')
    .requiredOption('--model <file>', 'the model file')
    .addOption(
      new Option('--strategy <name>', 'what crosses the wire; the links are the same')
        .choices(STRATEGY_NAMES)
        .default('auto'),
    )
    .option('--id <column>', 'the id column (default: one named "id", else the row number)')
    .option(
      '--map <left~right>',
      'pair two columns, or the two id columns, that are named differently; repeatable',
      addPair,
    )
    .option('--ignore <column>', 'do not compare this column; repeatable', addName)
    .option('--one-to-one', 'link each row of either file at most once')
    .option('--out <file>', 'write the links here (default: standard output)')
    .option('--report <file>', 'write bytes, round trips and disclosures here, as JSON')
    .option('--data-dir <dir>', 'keep the loaded RIGHT here, and reuse it while it is unchanged')
    .addOption(
      new Option('--date-order <order>', 'how to read 01/02/1980 where a column does not show it').choices([
        'dmy',
        'mdy',
      ]),
    )
    .option('--encoding <name>', "the files' encoding (default: detected)")
    .option('--separator <character>', "the files' separator (default: detected)")
    .addHelpText('after', HELP_ENDING)
    .action(link);
}

async function link(left: string, right: string, flags: LinkFlags): Promise<void> {
  const model = parseModel(flags.model, await readTextFile(flags.model, 'model file'));
  await checkOutputsAreSeparate(
    { '--out': flags.out, '--report': flags.report },
    { LEFT: left, RIGHT: right, '--model': flags.model },
  );

  const progress = new Progress();
  const run = (): Promise<LinkReport> =>
    withOutputFile(flags.out, (write) =>
      linkFiles({
        left,
        right,
        model,
        strategy: flags.strategy,
        columns: { id: flags.id, map: flags.map ?? [], ignore: flags.ignore ?? [] },
        format: flags,
        dateOrder: flags.dateOrder,
        oneToOne: flags.oneToOne ?? false,
        dataDirectory: flags.dataDir,
        measureBaseline: flags.report !== undefined,
        write: flags.out === undefined ? (text) => progress.around(() => write(text)) : write,
        warn: (message) => progress.note(`warning: ${message}`),
        onProgress: (stage, done, total) => progress.show(stage, done, total),
      }),
    );

  try {
    // The report's file is opened first, so that a bad path is found before the work and not after.
    const report =
      flags.report === undefined
        ? await run()
        : await withOutputFile(flags.report, async (write) => {
            const made = await run();
            await write(`${JSON.stringify(made, undefined, 2)}\n`);
            return made;
          });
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
