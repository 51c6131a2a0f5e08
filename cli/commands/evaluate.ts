import type { Command } from 'commander';
import type { IdColumns } from '../../coordinator/link/columns/column-plan.js';
import { evaluateFiles, type LinkedFile } from '../../coordinator/link/evaluation/evaluate-files.js';
import { formatEvaluation } from '../print/evaluation.js';
import { printJson, printLines, printWarning } from '../print/lines.js';
import { parseIdColumns } from '../flags/columns.js';
import { addTableFlags, type TableFlags, tableOptionsFor } from '../flags/tables.js';
import { wholeNumber } from '../flags/whole-number.js';

interface EvaluateFlags extends TableFlags {
  readonly truth: string;
  readonly complete?: boolean;
  readonly errors: number;
  readonly json?: boolean;
  readonly left?: string;
  readonly right?: string;
  readonly id?: IdColumns;
}

const USUAL_ERRORS = 10;
export function addEvaluateCommand(program: Command): void {
  const command = program
    .command('evaluate')
    .summary('measure links against the true pairs')
    .description('Give the precision, recall and F1 of the "match" rows of LINKS, and the worst errors.')
    .argument('<links>', 'the output of link, or a bare list of pairs')
    .requiredOption('--truth <file>', 'the true pairs: two ids a row, and perhaps a label')
    .option('--complete', 'count a link as false if the truth does not list it, even in a labelled sample')
    .option(
      '--errors <count>',
      'how many false matches and missed pairs to show',
      wholeNumber(0),
      USUAL_ERRORS,
    )
    .option('--left <file>', 'the left file that was linked, to show the records in error')
    .option('--right <file>', 'the right file, likewise')
    .option('--id <column>', 'their id column, or LEFT~RIGHT (default: as in link)', parseIdColumns)
    .option('--json', 'write JSON')
    .action(evaluate);
  addTableFlags(command, ['truth', 'links', 'left', 'right']);
}

async function evaluate(links: string, flags: EvaluateFlags): Promise<void> {
  const linkedFile = (side: 'left' | 'right'): LinkedFile | undefined => {
    const path = flags[side];
    return path === undefined
      ? undefined
      : { path, format: tableOptionsFor(flags, side), id: flags.id?.[side] };
  };
  const report = await evaluateFiles({
    links: { path: links, format: tableOptionsFor(flags, 'links') },
    truth: { path: flags.truth, format: tableOptionsFor(flags, 'truth') },
    left: linkedFile('left'),
    right: linkedFile('right'),
    complete: flags.complete ?? false,
    errors: flags.errors,
    warn: printWarning,
  });
  if (flags.json === true) {
    printJson(report);
  } else {
    printLines(formatEvaluation(report));
  }
}
