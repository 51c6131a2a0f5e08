import { type Command, InvalidArgumentError, Option } from 'commander';
import { LEARNED_MATCHERS } from '../../coordinator/model/learned/definition.js';
import { writeModel } from '../../coordinator/model/write-model.js';
import { ROWS_AN_ENQUIRY, USUAL_SAMPLE } from '../../coordinator/training/labels/down-sample.js';
import { parseFeatures } from '../../coordinator/training/features/features-file.js';
import { USUAL_ABSENT } from '../../coordinator/training/labels/make-examples.js';
import { describeTraining } from '../../coordinator/training/labels/train-report.js';
import { USUAL_FOLDS } from '../../coordinator/training/supervised/train.js';
import type { Goal, TrainOptions } from '../../coordinator/training/supervised/train-options.js';
import { badInput } from '../../core/runtime/errors.js';
import { withOptionalFiles } from '../../core/runtime/files/optional-files.js';
import { checkOutputsAreSeparate, readTextFile } from '../../core/runtime/files/user-files.js';
import { trainFiles, type TrainFilesOptions, USUAL_ERRORS } from '../../deploy/files/train-files.js';
import { addColumnFlags, columnChoicesOf, type ColumnFlags } from '../flags/columns.js';
import { sidesOf } from '../flags/sides.js';
import { addTableFlags, type TableFlags, tableOptionsFor } from '../flags/tables.js';
import { wholeNumber } from '../flags/whole-number.js';
import { formatNumbering, formatPlan } from '../print/inference.js';
import { printLines, printNotes } from '../print/lines.js';
import { Progress } from '../print/progress.js';
import { formatTrainReport } from '../print/training.js';

interface TrainFlags
  extends
    TableFlags,
    ColumnFlags,
    Pick<TrainOptions, 'matcher' | 'compareOnly' | 'impute' | 'select' | 'rank' | 'folds'>,
    Pick<
      TrainFilesOptions,
      'holdout' | 'nonMatches' | 'absent' | 'sample' | 'seed' | 'errors' | 'cache' | 'vectors'
    > {
  readonly labels?: string;
  readonly validation?: string;
  readonly noise?: boolean;
  readonly features?: string;
  readonly blocker?: string;
  readonly precision?: number;
  readonly costs?: Goal;
  readonly out: string;
  readonly report?: string;
  readonly skipUnknown?: boolean;
}

const MOST_FOLDS = 100;

const HELP_ENDING = `
Labels are two ids and perhaps a "label" column; without one, every pair is a match.

For example:
  matchtree generate sample --rows 5000
  matchtree train sample/enquiries.csv sample/people.csv --labels sample/truth.csv --out model.yaml
  matchtree link sample/enquiries.csv sample/people.csv --model model.yaml`;

export function addTrainCommand(program: Command): void {
  const command = program
    .command('train')
    .summary('train a model on labelled pairs')
    .description(
      'Train a model on pairs that are labelled as matches or not, and show how each matcher does in ' +
        'cross-validation. Leave out LEFT and RIGHT if the labels hold the records, in left_* and right_* columns.',
    )
    .argument('[left]', 'the file of enquiries')
    .argument('[right]', 'the file to search')
    .optionsGroup('Labels:')
    .option('--labels <file>', 'the labelled pairs')
    .option('--validation <file>', 'more of them, in the same form')
    .addOption(
      new Option('--noise', 'make labels from RIGHT by damaging its rows').conflicts([
        'labels',
        'validation',
      ]),
    )
    .option(
      '--non-matches <share>',
      "with matches only: their share of all pairs (default: the blocker's)",
      share(),
    )
    .option(
      '--absent <share>',
      `with matches only: enquiries that lose theirs (default: ${USUAL_ABSENT})`,
      share(true),
    )
    .option('--holdout <share>', 'keep this share of the labels from training, and test on it', share())
    .option(
      '--sample <count>',
      `train on at most so many rows of LEFT, and ${ROWS_AN_ENQUIRY} times as many of RIGHT (default: ${USUAL_SAMPLE})`,
      wholeNumber(1),
    )
    .option('--skip-unknown', 'leave out the pairs that name an id which its file lacks')
    .optionsGroup('The model:')
    .addOption(
      new Option('--matcher <name>', '(default: the best in cross-validation)').choices(LEARNED_MATCHERS),
    )
    .option('--features <file>', 'YAML lines like "left~right: [comparators]" (default: from the types)')
    .option(
      '--vectors <file>',
      'fastText or GloVe text, for a word-alignment feature on each wordy attribute',
    )
    .option('--compare-only', 'use only what a site can be asked, so that the model reads nothing')
    .option('--impute', "give a missing value its feature's median, not a level of its own")
    .addOption(
      new Option('--select <direction>', 'keep only the features that help').choices(['forward', 'backward']),
    )
    .option('--blocker <spec>', 'as for "block", or "none" (default: chosen to keep the matches)')
    .option('--rank', 'judge each pair against its rivals too (default: if that does better)')
    .option('--no-rank', 'judge each pair by itself')
    .option(
      '--precision <share>',
      'set the match threshold for this precision (default: for the best F1)',
      precision,
    )
    .addOption(
      new Option('--costs <false:missed>', 'set it by the costs of a false match and of a missed one')
        .argParser(parseCosts)
        .conflicts('precision'),
    )
    .option('--folds <count>', 'of cross-validation', wholeNumber(2, MOST_FOLDS), USUAL_FOLDS)
    .option('--seed <number>', 'for samples, splits and matchers', wholeNumber(0), 1)
    .option('--cache <dir>', 'keep computed features here for later runs')
    .optionsGroup('Output:')
    .requiredOption('--out <file>', 'write the model here')
    .option('--report <file>', 'write the figures and errors here, as JSON')
    .option('--errors <count>', 'how many false and missed matches to show', wholeNumber(0), USUAL_ERRORS)
    .action(train);
  addTableFlags(addColumnFlags(command), ['left', 'right', 'labels', 'validation']).addHelpText(
    'after',
    HELP_ENDING,
  );
}

async function train(left: string | undefined, right: string | undefined, flags: TrainFlags): Promise<void> {
  const { labels, validation, features, vectors, noise = false } = flags;
  if (labels === undefined && !noise) {
    throw badInput('There are no labels. Give --labels FILE, or --noise to make some from RIGHT.');
  }
  const sides = sidesOf(left, noise ? (right ?? left) : right, '--labels');
  const inputs = {
    '--labels': labels,
    '--validation': validation,
    '--features': features,
    '--vectors': vectors,
  };
  await checkOutputsAreSeparate(
    { '--out': flags.out, '--report': flags.report },
    { LEFT: left, RIGHT: right, ...inputs },
  );
  const progress = new Progress();
  const options: TrainFilesOptions = {
    ...flags,
    sides,
    labels,
    features:
      features === undefined
        ? undefined
        : parseFeatures(features, await readTextFile(features, 'features file')),
    goal: flags.precision === undefined ? flags.costs : { kind: 'precision', least: flags.precision },
    columns: columnChoicesOf(flags),
    formats: {
      left: tableOptionsFor(flags, 'left'),
      right: tableOptionsFor(flags, 'right'),
      labels: tableOptionsFor(flags, 'labels'),
      validation: tableOptionsFor(flags, 'validation'),
    },
    values: flags,
    warn: (message) => progress.warn(message),
    onPlanned(plan) {
      progress.note(formatPlan(plan));
      progress.note(
        sides === undefined || noise ? undefined : formatNumbering(plan, 'The pairs are taken to give'),
      );
    },
    onProgress: (stage, done, total) => progress.show(stage, done, total, ''),
  };

  // Both files are opened first, so that a bad path is found before the work and not after.
  const report = await withOptionalFiles([flags.out, flags.report], async ([writeOut, writeReport]) => {
    const trained = await trainFiles(options).finally(() => progress.stop());
    await writeOut?.(writeModel(trained.definition, [describeTraining(trained.report)]));
    await writeReport?.(`${JSON.stringify(trained.report, undefined, 2)}\n`);
    return trained.report;
  });
  (flags.out === '/dev/stdout' || flags.report === '/dev/stdout' ? printNotes : printLines)(
    formatTrainReport(report),
  );
}

function shareIn(text: string): number {
  const [, number, percent] = /^(\d*\.?\d+)\s*(%?)$/.exec(text.trim()) ?? [];
  return Number(number) / (percent === '%' ? 100 : 1);
}

function share(mayBeNone = false): (text: string) => number {
  return (text) => {
    const value = shareIn(text);
    if (!(value < 1 && (value > 0 || mayBeNone))) {
      throw new InvalidArgumentError(
        `Give a share ${mayBeNone ? 'from' : 'above'} 0 and below 1, such as 0.3 or 30%.`,
      );
    }
    return value;
  };
}

function precision(text: string): number {
  const value = shareIn(text);
  if (!(value > 0 && value <= 1)) {
    throw new InvalidArgumentError('Give a share above 0 and at most 1, such as 0.99 or 99%.');
  }
  return value;
}

function parseCosts(text: string): Goal {
  const [falseMatch = NaN, missedMatch = NaN, ...rest] = text.split(':').map(Number);
  if (rest.length > 0 || ![falseMatch, missedMatch].every((cost) => Number.isFinite(cost) && cost > 0)) {
    throw new InvalidArgumentError('Write two costs above 0 as FALSE:MISSED, such as 5:1.');
  }
  return { kind: 'costs', falseMatch, missedMatch };
}
