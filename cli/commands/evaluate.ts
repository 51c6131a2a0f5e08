import { type Command, InvalidArgumentError } from 'commander';
import type { IdColumns } from '../../coordinator/link/columns/column-plan.js';
import type { Accuracy } from '../../coordinator/link/evaluation/accuracy.js';
import {
  evaluateFiles,
  type EvaluationReport,
  type LinkedFile,
  type ShownError,
} from '../../coordinator/link/evaluation/evaluate-files.js';
import { formatCount, plural } from '../../core/format/numbers.js';
import { formatTable, indent } from '../print/table.js';
import { parseIdColumns } from './column-flags.js';
import { addTableFlags, type TableFlags, tableOptionsFor } from './table-flags.js';

interface EvaluateFlags extends TableFlags {
  readonly truth: string;
  readonly complete?: boolean;
  readonly errors: number;
  readonly json?: boolean;
  readonly left?: string;
  readonly right?: string;
  readonly id?: IdColumns;
}

const DEFAULT_ERRORS = 10;
/** A record is shown on one line, and a long description would push its other cells out of sight. */
const MAX_CELL_CHARACTERS = 80;

export function addEvaluateCommand(program: Command): void {
  const command = program
    .command('evaluate')
    .summary('measure links against the true pairs')
    .description('Give the precision, recall and F1 of the "match" rows of LINKS, and the worst errors.')
    .argument('<links>', 'the output of link, or a bare list of pairs')
    .requiredOption('--truth <file>', 'the true pairs: two ids a row, and perhaps a label')
    .option('--complete', 'count a link as false if the truth does not list it, even in a labelled sample')
    .option('--errors <count>', 'how many false matches and missed pairs to show', parseCount, DEFAULT_ERRORS)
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
    warn: (message) => process.stderr.write(`warning: ${printable(message)}\n`),
  });
  process.stdout.write(
    `${flags.json ? JSON.stringify(report, undefined, 2) : formatReport(report).join('\n')}\n`,
  );
}

function formatReport(report: EvaluationReport): string[] {
  return [
    `precision ${formatRatio(report.precision)}`,
    `recall ${formatRatio(report.recall)}`,
    `F1 ${formatRatio(report.f1)}`,
    '',
    ...formatAlternatives(report),
    '',
    ...formatCounts(report),
    ...formatErrors('False matches, heaviest first', report.errors.falseMatches, report.falseMatches),
    ...formatErrors('Missed pairs, lightest first', report.errors.missed, report.missed),
  ];
}

function formatAlternatives(report: EvaluationReport): string[] {
  const row = (name: string, accuracy: Accuracy): string[] => [
    name,
    ...[accuracy.correct, accuracy.falseMatches, accuracy.missed].map(formatCount),
    ...[accuracy.precision, accuracy.recall, accuracy.f1].map(formatRatio),
  ];
  const best = report.bestThreshold;
  const table = formatTable(
    [
      ['counting', 'correct', 'false', 'missed', 'precision', 'recall', 'F1'],
      row('match', report),
      row('match and possible', report.withPossible),
      ...(best === null ? [] : [row('best threshold', best)]),
    ],
    'lrrrrrr',
  );
  if (best === null) {
    return table;
  }
  const probability = best.probability === null ? '' : ` (probability ${best.probability})`;
  return [...table, '', `The best threshold is a weight of ${best.weight} or more${probability}.`];
}

function formatCounts({ links, truth }: EvaluationReport): string[] {
  const nonMatches = (count: number): string =>
    count === 0 ? '' : `, ${plural(count, 'non-match', 'non-matches')}`;
  const counts = [
    `The links list ${plural(links.matches, 'match', 'matches')}, ` +
      `${plural(links.possibles, 'possible match', 'possible matches')}${nonMatches(links.nonMatches)}.`,
    `The truth lists ${plural(truth.matches, 'match', 'matches')}${nonMatches(truth.nonMatches)}.`,
  ];
  if (!truth.isSample) {
    return counts;
  }
  return [
    ...counts,
    `It is a labelled sample, so only its pairs count: ${plural(links.notJudged, 'link was', 'links were')} not judged.`,
    ...(links.notJudged === 0
      ? []
      : ['If it lists every true match, pass --complete to count those as false.']),
  ];
}

function formatErrors(title: string, errors: readonly ShownError[], total: number): string[] {
  if (errors.length === 0) {
    return [];
  }
  const headings = formatTable(
    errors.map(({ leftId, rightId, decision, weight }) => [
      printable(leftId),
      printable(rightId),
      decision,
      weight?.toFixed(4) ?? '',
    ]),
    'lllr',
  );
  const lines = errors.flatMap((error, index) => [headings[index] ?? '', ...indent(formatRecords(error))]);
  return ['', `${title} (${formatCount(errors.length)} of ${formatCount(total)}):`, ...indent(lines)];
}

function formatRecords(error: ShownError): string[] {
  return (['left', 'right'] as const).flatMap((side) => {
    const record = error[side];
    return record === undefined
      ? []
      : `${side.padEnd(5)}  ${Object.values(record).map(formatCell).join(' | ')}`;
  });
}

function formatCell(cell: string): string {
  const characters = Array.from(printable(cell));
  return (
    characters.slice(0, MAX_CELL_CHARACTERS).join('') + (characters.length > MAX_CELL_CHARACTERS ? '…' : '')
  );
}

/** A control character from a file could break a line, or command the terminal. */
function printable(text: string): string {
  return text.replace(/\p{Cc}+/gu, ' ');
}

function formatRatio(ratio: number | null): string {
  return ratio?.toFixed(4) ?? 'n/a';
}

function parseCount(text: string): number {
  if (!/^\d+$/.test(text)) {
    throw new InvalidArgumentError('Write a whole number, 0 or more.');
  }
  return Number(text);
}
