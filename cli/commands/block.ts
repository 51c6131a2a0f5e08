import type { Command } from 'commander';
import { BLOCKER_FORMS } from '../../coordinator/training/blocking/parse-blocker.js';
import { badInput } from '../../core/runtime/errors.js';
import { withOutputFile } from '../../core/runtime/files/output-file.js';
import { checkOutputsAreSeparate } from '../../core/runtime/files/user-files.js';
import { blockFiles, type BlockFilesOptions, type BlockReport } from '../../deploy/files/block-files.js';
import { loadDraft } from '../../deploy/files/load-model.js';
import { addColumnFlags, columnChoicesOf, type ColumnFlags } from '../flags/columns.js';
import { addTableFlags, type TableFlags, tableOptionsFor } from '../flags/tables.js';
import { wholeNumber } from '../flags/whole-number.js';
import { formatBlockReport } from '../print/blocking.js';
import { formatNumbering, formatPlan } from '../print/inference.js';
import { printLines, printNote, printWarning } from '../print/lines.js';

interface BlockFlags extends TableFlags, ColumnFlags {
  readonly blocker?: string;
  readonly model?: string;
  readonly truth?: string;
  readonly out?: string;
  readonly show: number;
}

const USUAL_SHOWN = 5;

const HELP_ENDING = `
A blocker is one or more of these, joined by commas. A pair needs to pass only one.
  equal:A[+B]               the same value of A, and of B
  shared:A[:MIN[:TOKENS]]   at least MIN words of A in common
  edits:A[:MAX]             A within MAX edits
  top-k:A[:K[:words]]       the K values of A that are nearest by TF-IDF
  sorted:A[:WINDOW]         the WINDOW values of A on each side, in sorted order

For example:
  matchtree block left.csv right.csv --blocker equal:surname+birth_date,edits:phone`;

export function addBlockCommand(program: Command): void {
  const command = program
    .command('block')
    .summary('try a blocker on two files')
    .description('Count the pairs that pass a blocker, and show the likely matches that it would drop.')
    .argument('<left>', 'the file of enquiries')
    .argument('<right>', 'the file to search')
    .option('--blocker <spec>', 'the blocker to try (default: that of the model)')
    .option('--model <file>', 'a model file, or "person" or "organisation", which also names the attributes')
    .option('--truth <file>', 'the true pairs, to measure recall')
    .option('--out <file>', 'write the pairs that pass here, as CSV')
    .option('--show <count>', 'how many dropped pairs to show', wholeNumber(0), USUAL_SHOWN)
    .action(block);
  addTableFlags(addColumnFlags(command), ['left', 'right', 'truth']).addHelpText('after', HELP_ENDING);
}

async function block(left: string, right: string, flags: BlockFlags): Promise<void> {
  const { blocker, model, truth, out } = flags;
  if (blocker === undefined && model === undefined) {
    throw badInput(`There is no blocker to try. Give --model FILE, or --blocker with ${BLOCKER_FORMS}.`);
  }
  const draft = model === undefined ? undefined : await loadDraft(model);
  await checkOutputsAreSeparate(
    { '--out': out },
    { LEFT: left, RIGHT: right, '--model': model, '--truth': truth },
  );

  const run = (write?: BlockFilesOptions['write']): Promise<BlockReport> =>
    blockFiles({
      left,
      right,
      truth,
      draft,
      blocker,
      columns: columnChoicesOf(flags),
      formats: {
        left: tableOptionsFor(flags, 'left'),
        right: tableOptionsFor(flags, 'right'),
        truth: tableOptionsFor(flags, 'truth'),
      },
      values: flags,
      shown: flags.show,
      write,
      warn: printWarning,
      onPlanned(plan) {
        printNote((draft?.isDefault ?? true) ? formatPlan(plan) : undefined);
        printNote(formatNumbering(plan, 'The links give'));
      },
    });
  printLines(formatBlockReport(await (out === undefined ? run() : withOutputFile(out, run))));
}
