import type { Command } from 'commander';
import { formatLinks, LINKS_HEADER } from '../../coordinator/link/links.js';
import { plural } from '../../core/format/numbers.js';
import { withOutputFile } from '../../core/runtime/files/output-file.js';
import { checkOutputsAreSeparate } from '../../core/runtime/files/user-files.js';
import { loadDraft } from '../../deploy/files/load-model.js';
import { predictFiles } from '../../deploy/files/predict-files.js';
import { addColumnFlags, columnChoicesOf, type ColumnFlags } from '../flags/columns.js';
import { sidesOf } from '../flags/sides.js';
import { addTableFlags, type TableFlags, tableOptionsFor } from '../flags/tables.js';
import { formatBlocker } from '../print/blocking.js';
import { formatNumbering, formatPlan, formatTraining } from '../print/inference.js';
import { printNote, printWarning } from '../print/lines.js';

interface PredictFlags extends TableFlags, ColumnFlags {
  readonly model: string;
  readonly pairs: string;
  readonly out?: string;
  readonly skipUnknown?: boolean;
}

const LINKS_PER_WRITE = 4096;

const HELP_ENDING = `
The output is CSV: left_id,right_id,decision,probability,weight, with a row for each listed pair.

For example:
  matchtree predict left.csv right.csv --model model.yaml --pairs test.csv --out predicted.csv
  matchtree evaluate predicted.csv --truth test.csv`;

export function addPredictCommand(program: Command): void {
  const command = program
    .command('predict')
    .summary('score listed pairs with a model')
    .description(
      'Give each listed pair what "link" would give it, non-matches included. Leave out LEFT and RIGHT if the ' +
        'pairs hold the records, in left_* and right_* columns.',
    )
    .argument('[left]', 'the file of enquiries')
    .argument('[right]', 'the file to search')
    .requiredOption('--model <file>', 'a model file of any matcher, or "person" or "organisation"')
    .requiredOption('--pairs <file>', 'the pairs to score')
    .option('--skip-unknown', 'leave out the pairs that name an id which its file lacks')
    .option('--out <file>', 'write them here (default: standard output)')
    .action(predict);
  addTableFlags(addColumnFlags(command), ['left', 'right', 'pairs']).addHelpText('after', HELP_ENDING);
}

async function predict(
  left: string | undefined,
  right: string | undefined,
  flags: PredictFlags,
): Promise<void> {
  const sides = sidesOf(left, right, '--pairs');
  const draft = await loadDraft(flags.model);
  await checkOutputsAreSeparate(
    { '--out': flags.out },
    { LEFT: left, RIGHT: right, '--model': flags.model, '--pairs': flags.pairs },
  );
  printNote(formatBlocker(draft.definition));

  const links = await withOutputFile(flags.out, async (write) => {
    const scored = await predictFiles({
      sides,
      pairs: flags.pairs,
      draft,
      columns: columnChoicesOf(flags),
      formats: {
        left: tableOptionsFor(flags, 'left'),
        right: tableOptionsFor(flags, 'right'),
        pairs: tableOptionsFor(flags, 'pairs'),
      },
      values: flags,
      skipUnknown: flags.skipUnknown,
      warn: printWarning,
      onPlanned(plan) {
        printNote(draft.isDefault ? formatPlan(plan) : undefined);
        printNote(sides && formatNumbering(plan, 'The pairs are taken to give'));
      },
      onModel: (model) => printNote(model.training && formatTraining(model)),
    });
    await write(LINKS_HEADER);
    for (let start = 0; start < scored.length; start += LINKS_PER_WRITE) {
      await write(formatLinks(scored.slice(start, start + LINKS_PER_WRITE)));
    }
    return scored;
  });

  const count = (decision: string): number => links.filter((link) => link.decision === decision).length;
  printNote(
    `${plural(count('match'), 'match', 'matches')} and ${plural(count('possible'), 'possible match', 'possible matches')} ` +
      `among ${plural(links.length, 'pair')}.`,
  );
}
