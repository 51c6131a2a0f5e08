import type { SiteAnswer } from '../../coordinator/enquiry/enquire.js';
import type { Match } from '../../coordinator/enquiry/findings.js';
import { totalBytes } from '../../coordinator/enquiry/ledger.js';
import type { Reason } from '../../coordinator/tree/matching-tree.js';
import { formatBytes, plural } from './numbers.js';
import { formatTable, indent } from './table.js';

/** A site's matches, each with its reasons. */
export function formatSiteAnswer({ site, status, reason, matches, bytes, ledger }: SiteAnswer): string[] {
  if (status === 'incomplete') {
    return [`${site}: INCOMPLETE. ${reason ?? ''}`];
  }
  const found = matches.length === 0 ? 'no match' : plural(matches.length, 'record');
  return [
    `${site}: ${found}, for ${formatBytes(totalBytes(bytes))} in ${plural(ledger.roundTrips, 'round trip')}`,
    ...indent([...(reason === undefined ? [] : [reason]), ...matches.flatMap(formatMatch)]),
  ];
}

function formatMatch({ id, decision, probability, weight, reasons, record }: Match): string[] {
  const rows = reasons.map((reason) => [
    signed(reason.weight),
    reason.comparison,
    reason.attributes.flatMap((attribute) => record[attribute] ?? []).join(', '),
    describeLevel(reason),
  ]);
  return [
    `${decision}: ${id}, probability ${probability.toFixed(4)}, ${weight.toFixed(1)} bits`,
    ...indent(formatTable(rows, 'rlll')),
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
