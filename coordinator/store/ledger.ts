import type { Database } from '../../core/runtime/postgres.js';
import { sumOfBytes } from '../enquiry/ledger.js';
import type { Outcome } from '../federation/ask-site.js';
import type { Cost } from '../federation/site.js';
import type { Model } from '../model/model.js';
import { type Write, writeTogether } from './writes.js';

export interface Spending extends Cost {
  readonly site: string;
  /** A user's id. Undefined for the coordinator's own checks. */
  readonly user: string | undefined;
  readonly enquiries: number;
  readonly incomplete: number;
}

/** `enquiries` is how many were put to the site together. */
export function spendingOf(outcome: Outcome<Model>, user: string, enquiries: number): Spending {
  const { site, bytes, ledger, kind } = outcome;
  const asked = kind === 'not-asked' ? 0 : enquiries;
  return { site, bytes, ledger, user, enquiries: asked, incomplete: kind === 'failed' ? asked : 0 };
}

export function ledgerWrite(spendings: readonly Spending[]): Write {
  const lines = spendings.map(({ site, user, enquiries, incomplete, bytes, ledger }) => {
    const messages = sumOfBytes(ledger.messageBytes.values());
    return {
      ...{ owner: user, site, enquiries, incomplete, round_trips: ledger.roundTrips, scans: ledger.scans },
      ...bytes,
      message_sent: messages.sent,
      message_received: messages.received,
      message_bytes_by_step: Object.fromEntries(ledger.messageBytes),
      values_disclosed: ledger.disclosed.values,
      values_of_non_matches: ledger.disclosed.valuesOfNonMatches,
      answers: ledger.disclosed.answers,
      enquiry_values: ledger.disclosed.enquiryValues,
    };
  });
  const columns = `owner, site, enquiries, incomplete, round_trips, scans, sent, received, message_sent,
    message_received, message_bytes_by_step, values_disclosed, values_of_non_matches, answers, enquiry_values`;
  return {
    text: `INSERT INTO coordinator.ledger (${columns})
           SELECT ${columns} FROM json_populate_recordset(NULL::coordinator.ledger, $1)`,
    values: [JSON.stringify(lines)],
  };
}

export function recordCosts(database: Database, spendings: readonly Spending[]): Promise<void> {
  return writeTogether(database, [ledgerWrite(spendings)]);
}
