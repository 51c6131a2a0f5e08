import { MOST_SEARCHED } from '../../coordinator/training/blocking/likely-dropped.js';
import { describeBlocker } from '../../coordinator/model/blocking/describe-blocker.js';
import type { CommonDefinition } from '../../coordinator/model/common-definition.js';
import { range } from '../../core/collections/range.js';
import { formatCount, plural } from '../../core/format/numbers.js';
import type { BlockReport, ShownPair } from '../../deploy/files/block-files.js';
import { printable } from './lines.js';
import { formatTable, indent } from './table.js';

/** Two values must fit side by side. */
const WIDTH = 50;
const MOST_LINES = 3;
const LINE = new RegExp(String.raw`\S.{0,${WIDTH - 1}}(?= |$)|\S{${WIDTH}}`, 'gu');

/** What to tell the user of a model that has a blocker. */
export function formatBlocker({ blocker, blockerRecall }: CommonDefinition): string | undefined {
  const recall =
    blockerRecall === undefined
      ? 'Its recall is not recorded: measure it with "matchtree block".'
      : `Its recall in training was ${blockerRecall.toFixed(4)}.`;
  return (
    blocker && `Only pairs that pass the model's blocker are scored (${describeBlocker(blocker)}). ${recall}`
  );
}

export function formatBlockReport(report: BlockReport): string[] {
  const { rows, candidates, truth, likelyDropped } = report;
  const pairs = rows.left * rows.right;
  const mean = (candidates / Math.max(1, rows.left)).toFixed(1);
  const figures = [
    ['blocker', describeBlocker(report.blocker)],
    ['candidates', `${formatCount(candidates)} of ${plural(pairs, 'pair')}`],
    ['reduction', (1 - candidates / Math.max(1, pairs)).toFixed(6)],
    [
      'an enquiry',
      `${mean} on average, ${formatCount(report.mostForOne)} at most, none for ${formatCount(report.withNone)}`,
    ],
  ];
  if (truth !== undefined) {
    const counts = `${formatCount(truth.kept)} of ${plural(truth.matches, 'match', 'matches')}`;
    figures.push(['recall', `${(truth.kept / truth.matches).toFixed(4)} (${counts})`]);
  }
  const among = rows.left > MOST_SEARCHED ? `, from ${formatCount(MOST_SEARCHED)} of the enquiries` : '';
  return [
    ...formatTable(figures, 'll'),
    ...formatPairs(`Likely matches that it drops, most likely first${among}:`, likelyDropped),
    ...(truth === undefined
      ? []
      : formatPairs(
          `True matches that it drops (${formatCount(truth.dropped.length)} of ${formatCount(truth.matches - truth.kept)}):`,
          truth.dropped,
        )),
  ];
}

function formatPairs(title: string, pairs: readonly ShownPair[]): string[] {
  return pairs.length === 0 ? [] : ['', title, ...pairs.flatMap((pair) => ['', ...indent(formatPair(pair))])];
}

export function formatPair({ left, right, similarity }: ShownPair): string[] {
  const values = Object.keys(left.values).flatMap((name) => {
    const [ours, theirs] = [wrapped(left.values[name]), wrapped(right.values[name])];
    const lines = range(0, Math.max(ours.length, theirs.length));
    return lines.map((line) => [line === 0 ? name : '', ours[line] ?? '', theirs[line] ?? '']);
  });
  const note = similarity === undefined ? '' : `  (similarity ${similarity.toFixed(2)})`;
  return formatTable([['id', printable(left.id), printable(right.id) + note], ...values], 'lll');
}

function wrapped(values: readonly string[] = []): string[] {
  const lines = printable(values.join('; ')).match(LINE) ?? [];
  const isCut = (index: number): boolean => index === MOST_LINES - 1 && lines.length > MOST_LINES;
  return lines.slice(0, MOST_LINES).map((line, index) => (isCut(index) ? `${line}…` : line));
}
