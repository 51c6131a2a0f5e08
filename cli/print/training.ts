import type { Sampling } from '../../coordinator/training/labels/make-examples.js';
import type { Mistake, TrainReport } from '../../coordinator/training/labels/train-report.js';
import { JOINED } from '../../core/comparators/predicate.js';
import { formatCount, formatPercent, plural } from '../../core/format/numbers.js';
import { formatPair } from './blocking.js';
import { formatTable, indent } from './table.js';

const MOST_REASONS = 5;

/** A sample with this share of the candidates moves the odds too little to mention. */
const NEARLY_ALL = 0.9;

export function formatTrainReport(report: TrainReport): string[] {
  const { labels, sampling, trials, errors } = report;
  const comparison = trials.map((trial) => [
    trial.matcher,
    ...[trial.precision, trial.recall, trial.f1, trial.logLoss].map(ratio),
    trial.seconds.toFixed(1),
    trial.matcher === report.matcher ? 'chosen' : '',
  ]);
  const origin = report.holdout === null ? 'cross-validation' : 'the holdout';
  return [
    `Trained on ${plural(labels.matches, 'match', 'matches')} and ${plural(labels.nonMatches, 'non-match', 'non-matches')}.`,
    ...(sampling === null ? [] : formatSampling(sampling, report.holdout !== null)),
    '',
    'Cross-validation, without rank features, by least log loss:',
    ...indent(
      formatTable(
        [['matcher', 'precision', 'recall', 'F1', 'log loss', 'seconds'], ...comparison],
        'lrrrrrl',
      ),
    ),
    '',
    ...formatTable(figuresOf(report), 'll'),
    ...formatMistakes(`The worst false matches in ${origin}:`, errors.falseMatches),
    ...formatMistakes(`The worst missed matches in ${origin}:`, errors.missed),
  ];
}

function formatSampling(
  { share, absentEnquiries, enquiries, shareOfCandidates }: Sampling,
  hasHoldout: boolean,
): string[] {
  const lines = [
    `The non-matches are sampled, and are ${formatPercent(share)} of the pairs. ${formatCount(absentEnquiries)} of ` +
      `${plural(enquiries, 'enquiry', 'enquiries')} had their matches removed.`,
    'Probabilities and precision are for that mix, and are too high where fewer enquiries have a match.',
    ...(hasHoldout ? ['No match is removed from a holdout, so its precision is higher still.'] : []),
  ];
  if (shareOfCandidates === null) {
    lines.push(
      'Without a blocker, a whole table has far more non-matches than this, so expect lower precision.',
    );
  } else if (shareOfCandidates < NEARLY_ALL) {
    lines.push(
      `The sample has ${formatPercent(shareOfCandidates)} of the non-matches that pass the blocker, so odds are about ` +
        `${(1 / shareOfCandidates).toFixed(1)} times too high. Raise --non-matches to take more.`,
    );
  }
  return lines;
}

function figuresOf(report: TrainReport): string[][] {
  const { features, blocker, thresholds, holdout, reads } = report;
  const cached = features.cached > 0 ? `, ${features.cached} from the cache` : '';
  const read = reads.join(', ');
  return [
    ['matcher', `${report.matcher}${report.rank ? ', with rank features' : ''}`],
    ['features', `${features.used} of ${features.offered}${cached}`],
    ['blocker', blocker?.description ?? 'none'],
    ...(blocker === null
      ? []
      : [
          [
            '',
            `recall ${ratio(blocker.recall)}, at ${blocker.candidatesPerEnquiry.toFixed(1)} candidates an enquiry, on the matches that chose it`,
          ],
        ]),
    ['thresholds', `match ${ratio(thresholds.match)}, possible ${ratio(thresholds.possible)}`],
    ['cross-validated', formatAccuracy(report.crossValidation)],
    ...(holdout === null
      ? []
      : [
          [
            'holdout',
            `${formatAccuracy(holdout)}, on ${plural(holdout.matches + holdout.nonMatches, 'pair')}`,
          ],
        ]),
    [
      'needs to read',
      reads.length === 0
        ? 'nothing: a site need only let it compare'
        : `${read}. For a site that only lets it compare, use --compare-only.`,
    ],
    [
      'batch only',
      report.batchRank
        ? 'features across enquiries, which "link" and "predict" have and a single enquiry lacks'
        : 'nothing: a single enquiry gets the same scores',
    ],
  ];
}

function formatAccuracy(accuracy: Readonly<Record<'precision' | 'recall' | 'f1', number | null>>): string {
  return `precision ${ratio(accuracy.precision)}, recall ${ratio(accuracy.recall)}, F1 ${ratio(accuracy.f1)}`;
}

function ratio(value: number | null): string {
  return value?.toFixed(4) ?? 'undefined';
}

function formatMistakes(title: string, mistakes: readonly Mistake[]): string[] {
  return mistakes.length === 0
    ? []
    : ['', title, ...mistakes.flatMap((one) => ['', ...indent(formatMistake(one))])];
}

function formatMistake(mistake: Mistake): string[] {
  const reasons = mistake.reasons
    .toSorted((left, right) => Math.abs(right.weight) - Math.abs(left.weight))
    .slice(0, MOST_REASONS)
    .map(({ comparison, level, weight }) => [
      `${weight < 0 ? '' : '+'}${weight.toFixed(1)}`,
      comparison === JOINED ? 'all text' : comparison,
      level,
    ]);
  return [
    `probability ${ratio(mistake.probability)}${mistake.line === null ? '' : `, labelled on line ${mistake.line}`}`,
    ...formatPair(mistake),
    ...indent(formatTable(reasons, 'rll')),
  ];
}
