import type { SiteAnswer } from '../../coordinator/enquiry/enquire.js';
import type { Match } from '../../coordinator/enquiry/findings.js';
import { sumOfBytes, totalBytes } from '../../coordinator/enquiry/ledger.js';
import type { DatasetAnswer } from '../../coordinator/federation/ask-sites.js';
import type { Reason } from '../../coordinator/model/matcher.js';
import { labelOf } from '../../core/entities/label.js';
import { formatBytes, plural } from '../../core/format/numbers.js';
import { formatTable, indent } from './table.js';

/** A site's matches, each with its reasons. */
export function formatSiteAnswer(answer: SiteAnswer, labelPattern = ''): string[] {
  const { site, status, reason, matches, bytes, ledger } = answer;
  if (status === 'incomplete') {
    return [`${site}: INCOMPLETE. ${reason ?? ''}`];
  }
  const found = matches.length === 0 ? 'no match' : plural(matches.length, 'record');
  return [
    `${site}: ${found}, for ${formatBytes(totalBytes(bytes))} in ${plural(ledger.roundTrips, 'round trip')}`,
    ...indent([
      ...(reason === undefined ? [] : [reason]),
      ...matches.flatMap((match) => formatMatch(match, labelPattern)),
    ]),
  ];
}

/** As `formatSiteAnswer`, with what a partner needs in order to weigh the answer and to follow it up. */
export function formatDatasetAnswer(answer: DatasetAnswer): string[] {
  const { site, dataset, status, reason, notCompared, asOf, reference } = answer;
  if (dataset === undefined && status === 'complete') {
    return [`${site}: not asked. ${reason ?? ''}`];
  }
  const notes = [
    notCompared.length > 0 && `Not compared, as the site lacks or denies it: ${notCompared.join(', ')}`,
    asOf !== undefined && `The site's rows as of ${asOf.toJSON()}`,
    reference !== '' && `The site's reference: ${reference}`,
  ];
  const heading = dataset === undefined ? site : `${site}, ${dataset.name}`;
  return [
    ...formatSiteAnswer({ ...answer, site: heading }, dataset?.label),
    ...indent(notes.filter((note) => note !== false)),
  ];
}

/** The public shape, in which what is absent is null. */
export function answerAsJson(answers: readonly DatasetAnswer[]): object {
  return {
    complete: answers.every(({ status }) => status === 'complete'),
    sites: answers.map(
      ({ site, dataset, status, reason, reference, asOf, notCompared, bytes, ledger, matches }) => ({
        site,
        dataset: dataset?.name ?? null,
        status,
        reason: reason ?? null,
        reference: reference === '' ? null : reference,
        asOf: asOf?.toJSON() ?? null,
        notCompared,
        bytes,
        messageBytes: sumOfBytes(ledger.messageBytes.values()),
        matches: matches.map((match) => matchAsJson(match, dataset?.label ?? '')),
      }),
    ),
  };
}

function matchAsJson(match: Match, labelPattern: string): object {
  const { id, decision, probability, weight, withheld, record, reasons } = match;
  const texts = Object.entries(record).map(
    ([name, values]) => [name, values.length === 1 ? values[0] : values] as const,
  );
  return {
    id: withheld ? null : id,
    label: labelOf(record, labelPattern) ?? null,
    decision,
    probability,
    weight,
    withheld,
    record: withheld ? null : Object.fromEntries(texts),
    reasons,
  };
}

function formatMatch(match: Match, labelPattern: string): string[] {
  const { id, decision, probability, weight, reasons, record, withheld } = match;
  const counted = reasons.filter(
    (reason) => reason.weight !== 0 || reason.attributes.some((name) => name in record),
  );
  const compared = counted.map((reason) => [
    signed(reason.weight),
    reason.comparison,
    reason.attributes.flatMap((attribute) => record[attribute] ?? []).join(', '),
    describeLevel(reason),
  ]);
  const others = Object.entries(record)
    .filter(([name]) => !reasons.some(({ attributes }) => attributes.includes(name)))
    .map(([name, values]) => ['', name, values.join(', ')]);
  const label = labelOf(record, labelPattern);
  const name = withheld ? 'a record that the site withholds' : label === undefined ? id : `${id} (${label})`;
  return [
    `${decision}: ${name}, probability ${probability.toFixed(4)}, ${weight.toFixed(1)} bits`,
    ...indent(formatTable([...compared, ...others], 'rlll')),
  ];
}

function describeLevel({ level, rowsWithValue, countedWith }: Reason): string {
  if (countedWith !== undefined) {
    return `${level} (counted with ${countedWith.join(' and ')})`;
  }
  return rowsWithValue === undefined ? level : `${level} (${plural(rowsWithValue, 'row')} here)`;
}

function signed(weight: number): string {
  return `${weight > 0 ? '+' : ''}${weight.toFixed(1)}`;
}
