import type { Accuracy } from '../../coordinator/link/evaluation/accuracy.js';
import type { EvaluationReport, ShownError } from '../../coordinator/link/evaluation/evaluate-files.js';
import { formatCount, plural } from '../../core/format/numbers.js';
import { printable } from './lines.js';
import { formatTable, indent } from './table.js';

/** A record is shown on one line, and a long description would push its other cells out of sight. */
const MAX_CELL_CHARACTERS = 80;

export function formatEvaluation(report: EvaluationReport): string[] {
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
  if (!truth.sampled) {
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

function formatRatio(ratio: number | null): string {
  return ratio?.toFixed(4) ?? 'n/a';
}
